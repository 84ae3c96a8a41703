"""Every limit and default of the product. docs/limits.md explains them."""

MAX_DAYS = 90
MAX_CAPACITY = 2_000
MAX_RATE = 2_000
MAX_BOOKED_EARLIER = 20_000
MAX_DISPERSION = 200  # variance over mean
MAX_COST = 1_000_000
MAX_ROOMS = 200
MAX_SITES = 30
MAX_WAITING = 100_000
MAX_LISTED_CASES = 1_000
MAX_CASE_MINUTES = 24 * 60
MIN_SLOT_MINUTES, MAX_SLOT_MINUTES = 5, 240
MAX_OVERNIGHT_MINUTES = 16 * 60  # by the clock. Past it, a time out before the time in is a slip.
MAX_DATES_A_YEAR = 366
MAX_NAME_LENGTH = 200
MAX_SCENARIO_BYTES = 20 * 2**20
MAX_UPLOAD_MB = 200
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_WORKBOOK_CELLS = 20_000_000
MAX_UNREADABLE_SHARE = 0.1
MAX_GROUPS = 2_000
MAX_ROTA_WEEKS = 26
MAX_CLOSURE_DAYS = 366  # in one row of releases and closures
MAX_ABSENCE_DAYS = 5 * 366  # a longer one is a slip in the year
MAX_SETUP_ROWS = 20_000
MAX_SETUP_CELL_LENGTH = 20_000
MAX_LEAD_DAYS = 3650  # in a file of counts
MAX_GROUP_DATES = 1_000_000  # the surgery dates of all groups together
MAX_WORKBOOK_SECONDS = 300  # to open one
FIRST_YEAR, LAST_YEAR = 1980, 2079  # dates outside these are placeholders
FEW_DATES = 8  # a group with fewer is flagged
MAX_SESSION_MINUTES = 24 * 60
MIN_COOKIE_SECRET_LENGTH = 32

# Exact work is estimated from the size of the state, in seconds of one laptop core.
EXACT_AUTO_SECONDS = 2
EXACT_COMPARE_SECONDS = 6
EXACT_MAX_SECONDS = 120
EXACT_MAX_BYTES = 2_000_000_000
SIMULATION_SECONDS = 3
FEWEST_RUNS = 200
MOST_RUNS = 10_000

# A scenario as a whole, in minutes. These bound the memory.
MAX_TABLE_CELLS = 250_000_000
MAX_COMPARED_CASES = 5_000  # for one surgery date, on average
MAX_COMPARED_SLOTS = 40_000  # of all rooms together

MAX_BACKTEST_SIZE = 200_000  # the groups, times the square of the horizon
MAX_WORK_SECONDS = 300  # of processor time, for any one piece of work on a scenario

DEFAULT_RATIO = 3.0
DEFAULT_DEFERRAL_COST = 1.0
DEFAULT_IDLE_COST = 5.0
DEFAULT_SECONDARY_RATE = 1.0
DEFAULT_RELEASE_DAY = 2
DEFAULT_DATES_A_YEAR = 50
DEFAULT_HORIZON = 10
DEFAULT_SLOT_MINUTES = 15
DEFAULT_TURNOVER_MINUTES = 30
DEFAULT_TRAVEL_MINUTES = 60  # that a surgeon needs between two sites
DEFAULT_BLOCK_MINUTES = 480
DEFAULT_CASE_MINUTES = 90
DEFAULT_SPREAD_MINUTES = 45

# The daily worklist.
DEFAULT_WORKLIST_HORIZON = 30
DEFAULT_GUARD = 0.1
DEFAULT_HISTORY_WEEKS = 104
DEFAULT_RECLAIMABLE_MINUTES = 150
DEFAULT_ONE_CASE_IN = 200  # of an owner's cases may be displaced
MAX_ONE_CASE_IN = 100_000
MAX_UNDOABLE_POLICY_CHANGES = 5  # of those in force
MAX_UNDOABLE_BLOCK_CHANGES = 30
MIN_ALLOCATION_WEEKS = 8  # of past cases, for changes to the blocks
DEFAULT_PROPOSALS = 6
MAX_PROPOSALS = 30
ABANDONED_SECONDS = 15  # a review that nobody has waited for in this time is cancelled
MAX_HISTORY_WEEKS = 520
MIN_OWNER_DATES = 8
REMINDER_CHANCE = 0.7  # of a block staying half empty, from which its owner is reminded
MAX_BLOCKS = 10_000
MAX_PRIORITIES = 50
# An export that lacks more stored cases than both of these seems filtered.
FEW_MISSING = 10  # one click cancels no more
MAX_MISSING_SHARE = 0.05
MAX_CASES_IN_A_ROOM = 100  # on one date. More are one conflict.
ASSIGNING_EFFORT_FOR_A_CASE = 1_500  # blocks looked at, to let one waiting case in by moving advised ones
ASSIGNING_EFFORT_FOR_A_DATE = 4_000
MOVE_SEARCH_EFFORT = 30_000  # sets of choices that Make room looks at, which is a few seconds' work
QUICK_MOVE_SEARCH_EFFORT = 500  # the same, before the worklist offers the button
RELEARN_AFTER_WEEKS = 13  # Today then suggests learning the booking habits again
NEAREST_DATES = 3  # named for a case with no room
MOST_TAKERS = 5  # cases named for the time that a cancellation has freed
CANCELLATION_NEWS_DAYS = 2  # working days for which that time is listed
PASSED_CASE_DAYS = 7  # for which a case that never got a room, or was never keyed in, is named after its date
MAX_SEARCH_DAYS = 366
MAX_REASON_LENGTH = 300
MAX_BACKUP_BYTES = 1_000_000_000  # unpacked
SEARCHED_BYTES = 8_000_000  # a larger SQLite file is searched whole for damage only before bulk work
DAYS_BETWEEN_SEARCHES = 7  # by imports, of the whole of such a file

# Asks, requests and mail.
DEFAULT_LAPSE_DAYS, MAX_LAPSE_DAYS = 2, 20  # working days for an answer
REMINDER_DAYS = 7  # for which a reminder's link serves, and before an owner gets the next
ANSWER_NEWS_DAYS = 7  # for which an answer is listed
MAX_OPEN_REQUESTS = 10  # of one surgeon, since each holds time
MAIL_DAYS = 7  # for which a mail is tried, unless its ask ends sooner
MAIL_REMEMBERED_DAYS = 90  # after its last day
MAIL_TIMEOUT_SECONDS = 20  # for each of the mail server's replies
MAIL_LEASE_SECONDS = 300  # after which a mail is taken from a process that may have died
MAIL_RETRY_SECONDS, MAIL_LONGEST_RETRY_SECONDS = 15, 900

# How many rooms to staff.
ON_TIME_MINUTES = 5  # after its planned start, within which a first case is on time
LONGEST_TURNOVER_MINUTES = 90  # a gap of this length or more is idle time
FEWEST_DATES_TO_JUDGE_A_DAY = 4
SHORT_DAY_LOAD, SHORT_DAY_OVERTIME = 0.75, 0.025  # shares of the staffed time: a day past both is short
DEFAULT_ONE_LOST_IN = 400  # cases may lose its date to closures
MAX_CLOSURES = 30
SPARE_ROOM_DAYS = 10  # working days ahead
SPARE_ROOM_CHANCE = 0.3  # of being needed after all, up to which a room is named
MOST_SPARE_ROOMS = 3  # tried for one site and date
MOVES_TO_EMPTY_A_ROOM = 2

# Real lengths.
MIN_TIMED_CASES = 30  # with times in and out. From fewer, nothing is learned.
MAX_TIMED_CASES, TIMED_WEEKS = 30_000, 156  # only the latest are learned from
RELEARN_LENGTHS_DAYS, RELEARN_LENGTHS_SHARE = 7, 0.05  # an import with newer or more times learns again
LATE_MINUTES = 30  # a place that should end further past its block is cautioned
SMALL_DELAY_MINUTES = 15  # a start that should be no later counts as on time

# The watched folder.
STILL_SECONDS = 7  # for which a file must be unchanged, and then have no writer
UNSURE_STILL_SECONDS = 60  # the same, where writers cannot be seen
REFUSED_DAYS = 7  # for which a refused file is kept and named
REFUSAL_MAILS_A_DAY = 5
SHORTEST_GRACE_MINUTES, LONGEST_GRACE_MINUTES = 15, 120  # by which an export may be late: its usual interval

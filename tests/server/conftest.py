from tests.databases import database_url, postgres, postgres_url  # noqa: F401
from tests.offices import mail_server, with_links  # noqa: F401

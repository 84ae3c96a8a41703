from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.model.examples import worked_example


def open_tab(app, name):
    app.session_state["compare tab"] = name
    return app.run()


def test_every_policy_is_listed_and_the_dates_are_marked(open_page):
    words = open_page("compare").words
    assert "| Thresholds | 5.51 | 1.33 | 0.16 | 15% | 0.06 | 4.06 | 1.80 | 2.10 |" in words
    assert "Release on day 2 (now, best date)" in words
    assert "are the same under every policy" in words
    assert "The queue is taken to start on day 4." in words
    assert "is the best for ratios from 2.4 to 4.7" in words  # 0.929 / 0.391 and 1.738 / 0.374


def test_an_adopted_goal_follows_to_the_planner(open_page):
    app = open_page("compare")
    app.labelled("button", "Use these thresholds").click().run()
    assert "Keep 2, 2, 1 and 1 slots" in app.go("planner").words


def test_thresholds_are_urged_only_where_they_beat_the_release_date(open_page):
    app, advised = open_page("compare"), set()
    for day in range(5):
        app.labelled("selectbox", "Release day").select(day).run()
        keep = "keep what you have" in app.words
        (button,) = [button for button in app.button if "hese thresholds" in button.label]
        assert (button.proto.type == "primary") != keep
        advised.add(keep)
    assert advised == {True, False}


def test_without_a_release_day_the_best_one_stands_in(open_page):
    app = open_page("compare")
    app.labelled("selectbox", "Release day").select("none").run()
    assert "than the best release date (day 2)" in app.words
    app.labelled("number_input", "Number of dates").set_value(0).run()
    assert "Enter 1 or more" in app.words


def test_a_promise_is_priced_and_can_be_made(open_page):
    app = open_tab(open_page("compare"), "What a promise costs")
    assert "avoidable cost rises by 0.12 (7%)" in app.words  # 2.220816 against 2.100109
    app.labelled("button", "Make this promise").click()
    open_tab(app, "What a promise costs")
    assert "Keep 4, 4, 1 and 1 slots" in app.go("planner").words


def test_sensitivity(open_page):
    app = open_tab(open_page("compare"), "Sensitivity")
    assert all(f"| {case} |" in app.words for case in ("25% higher", "25% lower", "a day later"))
    assert app.dataframe[0].value.iloc[1].tolist() == ["Demand as entered, ratio 3", 4, 2, 3, 1, 1, 0]


def test_a_refused_chart_leaves_the_verdict(open_page, monkeypatch):
    frontier.cache_clear()
    compare(worked_example())
    monkeypatch.setattr("sdssp.common.limits.MAX_WORK_SECONDS", -1)
    words = open_page("compare").words
    assert "Tracing the thresholds at each ratio was stopped" in words
    assert "Release on day 2 (now, best date)" in words


def test_a_slow_report_is_prepared_before_it_is_offered(open_page, monkeypatch):
    monkeypatch.setattr("sdssp.ui.compare.toolbar._QUICK_POLICY_SECONDS", 0)
    app = open_page("compare")
    assert not app.get("download_button")
    app.labelled("button", "Prepare the report").click().run()
    assert len(app.run().get("download_button")) == 2

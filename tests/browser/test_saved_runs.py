from tests.browser.steps import choose, drawn, open_my_runs, run_day, slider_field, start_endless_run, type_into
from tests.support import SMALL


def listed(page):
    return [link.text for link in page.find_elements(".run-link")]


def test_a_stranger_opens_the_link_after_a_crash_and_adjusts_a_copy(page, stranger, start_server):
    server = start_server()
    run_id = run_day(page, server)
    link = page.text("#share-link")
    server.kill()
    page.click("#run")
    assert "did not answer" in page.text("#no-answer")
    server.start()

    stranger.visit(link)
    assert (stranger.text("#total-cost"), stranger.text("#storage-saving")) == ("9,300", "1,700")
    assert drawn(stranger, "thermal-heatmap")
    stranger.click("#adjust-copy")
    stranger.until(lambda: stranger.driver.switch_to.active_element.aria_role == "slider")
    type_into(stranger, slider_field("load"), "10")
    copy_id = stranger.run()
    assert stranger.text("#total-cost") != "9,300"

    page.visit(link)
    assert page.text("#total-cost") == "9,300"
    for browser, own in ((page, run_id), (stranger, copy_id)):
        open_my_runs(browser)
        assert [row.get_attribute("data-run") for row in browser.find_elements("[data-run]")] == [own]


def test_only_the_owner_can_delete_and_that_ends_the_link(page, stranger, server):
    run_id = run_day(page, server)
    run_day(stranger, server, SMALL / "start_limit.json")
    open_my_runs(stranger)
    stranger.click("[data-action=delete]")
    stranger.text("#confirm-delete")
    stranger.driver.execute_script("dash_clientside.set_props('run-dialog-subject', {data: arguments[0]})", run_id)
    stranger.click("#confirm-delete")
    assert "Only whoever made this run" in stranger.text("#run-dialog-problem")
    stranger.visit(f"{server.url}/s/{run_id}")
    assert stranger.text("#total-cost") == "9,300"

    open_my_runs(page)
    page.click("[data-action=delete]")
    page.click("#confirm-delete")
    page.wait_for_contains_text("#run-list", "No runs yet")
    stranger.visit(f"{server.url}/s/{run_id}")
    assert "This link leads to no run" in stranger.text("main")


def test_runs_are_renamed_noted_searched_and_picked_for_comparing(page, server):
    first = run_day(page, server)
    type_into(page, slider_field("load"), "4")
    second = page.run()
    page.text("#storage-saving")
    open_my_runs(page)
    assert "load +4%" in page.text(f'[data-run="{second}"]')

    page.click(f'[data-run="{second}"] [data-action=edit]')
    type_into(page, "#new-name", "Hot Tuesday")
    type_into(page, "#new-note", "For the director")
    page.click("#save-run")
    page.until(lambda: listed(page) == ["Hot Tuesday", "Storage pays"])
    page.wait_for_no_elements("#new-name")
    assert page.accessibility_faults() == []

    page.click(f'[data-run="{first}"] input')
    type_into(page, "#run-search", "director")
    page.until(lambda: listed(page) == ["Hot Tuesday"])
    page.click(f'[data-run="{second}"] input')
    page.click("#compare-picked")
    page.until(lambda: page.driver.current_url == f"{server.url}/compare?runs={first},{second}")
    page.wait_for_contains_text("#compare-inputs", "load +4%")

    page.visit(f"{server.url}/s/{second}")
    assert (page.text("#run-name"), page.text("#run-note")) == ("Hot Tuesday", "For the director")
    page.visit(server.url)
    choose(page, "#example", "Storage pays")
    page.wait_for_contains_text("#scenario-name", "Storage pays")
    assert page.run() == first


def test_my_runs_shows_what_became_of_a_run_that_was_under_way(page, server):
    run_id = start_endless_run(page, server)
    open_my_runs(page)
    assert "Being solved" in page.text(f'[data-run="{run_id}"]')
    my_runs = page.driver.current_window_handle
    page.driver.switch_to.new_window("tab")
    try:
        page.visit(f"{server.url}/s/{run_id}")
        page.click("#cancel")
        page.text("#retry")
    finally:
        page.driver.close()
        page.driver.switch_to.window(my_runs)
    page.wait_for_contains_text(f'[data-run="{run_id}"]', "Not finished")


def test_back_and_forward_show_the_run_that_the_address_names(page, server):
    run_day(page, server)
    type_into(page, slider_field("fuel:thermal"), "10")
    page.run()
    assert page.text("#total-cost") == "10,230"
    page.driver.back()
    page.wait_for_contains_text("#total-cost", "9,300")
    page.driver.forward()
    page.wait_for_contains_text("#total-cost", "10,230")

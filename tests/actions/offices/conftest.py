from tests.offices import mail_server, with_links  # noqa: F401

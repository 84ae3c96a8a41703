from tests.databases import database_url, postgres, postgres_url  # noqa: F401

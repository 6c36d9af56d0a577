"""The REST API. It reads rows through `visible_to` and changes them through the services, as the pages do."""

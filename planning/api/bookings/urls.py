from rest_framework.routers import SimpleRouter

from planning.api.bookings import bookings, imports

router = SimpleRouter()
router.register("api/bookings", bookings.Bookings, "api-booking")
router.register("api/imports", imports.Imports, "api-import")

urlpatterns = router.urls

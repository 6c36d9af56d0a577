from rest_framework.routers import SimpleRouter

from planning.api.bookings import bookings, imports, telling

router = SimpleRouter()
router.register("api/bookings", bookings.Bookings, "api-booking")
router.register("api/imports", imports.Imports, "api-import")
router.register("api/to-tell", telling.ToTell, "api-to_tell")

urlpatterns = router.urls

from rest_framework.routers import SimpleRouter

from planning.api.delivery import deliveries, routes

router = SimpleRouter()
router.register("api/routes", routes.Routes, "api-route")
router.register("api/webhooks", deliveries.Webhooks, "api-webhook")
router.register("api/deliveries", deliveries.Deliveries, "api-delivery")
router.register("api/reminders", deliveries.Reminders, "api-reminder")

urlpatterns = router.urls

from rest_framework.routers import SimpleRouter

from planning.api.delivery import deliveries, routes

router = SimpleRouter()
router.register("api/routes", routes.Routes, "api-route")
router.register("api/webhooks", deliveries.Webhooks, "api-webhook")
router.register("api/deliveries", deliveries.Deliveries, "api-delivery")

urlpatterns = router.urls

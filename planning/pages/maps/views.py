from django import forms
from django.conf import settings
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils import translation
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page

from planning.access import FIRMS, PLANNERS, SIGNED_IN, Request, allow
from planning.models import Route
from planning.pages.maps.base import base_script
from planning.services.maps.routes import route_features
from planning.services.plans.itinerary import itinerary
from planning.services.roads.maps import current_map

HIGHEST_ZOOM = 18
A_YEAR_S = 365 * 86_400  # a tile's address holds the version of its map


class TileForm(forms.Form):
    map = forms.CharField()
    zoom = forms.IntegerField(min_value=0, max_value=HIGHEST_ZOOM)
    x = forms.IntegerField(min_value=-(2**HIGHEST_ZOOM), max_value=2**HIGHEST_ZOOM)
    y = forms.IntegerField(min_value=-(2**HIGHEST_ZOOM), max_value=2**HIGHEST_ZOOM)


@allow(*SIGNED_IN)
@cache_control(private=True, max_age=3600)
@gzip_page
def script(request: Request) -> HttpResponse:
    asked = request.GET.get("language", "")  # in the address, so that a browser keeps a copy per language
    language = asked if asked in dict(settings.LANGUAGES) else translation.get_language()
    return HttpResponse(base_script(language), content_type="text/javascript")


@allow(*PLANNERS, *FIRMS)
@cache_control(private=True, max_age=A_YEAR_S)
@gzip_page
def road_tile(request: Request) -> HttpResponse:
    form = TileForm(request.GET)
    if not form.is_valid() or not (roads := current_map(form.cleaned_data["map"])):
        raise Http404
    tile = roads.drawing.tile(*(form.cleaned_data[name] for name in ("zoom", "x", "y")))
    return JsonResponse(tile, json_dumps_params={"separators": (",", ":")})


@allow(*PLANNERS, *FIRMS)
def route(request: Request, route_id: int) -> HttpResponse:
    shown = get_object_or_404(Route.objects.visible_to(request.user).select_related("plan"), pk=route_id)
    return JsonResponse(route_features(shown, itinerary(shown)))

from django.db import models


class Submission(models.Model):
    """A request that must be carried out only once, and its answer. The answer may name a passenger."""

    key = models.CharField(max_length=64, primary_key=True)  # a digest of the user and the key that was sent
    content = models.CharField(max_length=64)  # a digest of the request
    created_at = models.DateTimeField(auto_now_add=True)
    status = models.PositiveSmallIntegerField(null=True)  # none while it is being handled
    answer = models.TextField(blank=True)  # an API's JSON, or the address that a form leads to

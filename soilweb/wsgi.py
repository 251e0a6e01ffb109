"""Provides the WSGI application, for running SoilWeb under a server other than `serve`."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "soilweb.settings")
application = get_wsgi_application()

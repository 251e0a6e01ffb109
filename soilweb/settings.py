"""Holds all the settings, read from the environment variables that docs/running.md lists."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

from .secret_files import read_or_create

env = environ.Env()

_package = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS_DIR = _package if (_package / "templates").is_dir() else _package.parent

DATA_DIR = Path(env.str("SOILWEB_DATA", "") or user_data_path("soilweb", False)).expanduser()
try:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    SECRET_KEY = read_or_create(DATA_DIR / "secret-key", 48)
except OSError as error:
    raise ImproperlyConfigured(
        f"the data folder {DATA_DIR} cannot be used ({error.strerror}). "
        "Set SOILWEB_DATA to a folder that you can write to."
    ) from error

DEBUG = env.bool("SOILWEB_DEBUG", False)
STATED_HOSTS = env.list("SOILWEB_HOSTS", default=[])
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *STATED_HOSTS]

BEHIND_HTTPS = env.bool("SOILWEB_HTTPS", False)
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BEHIND_HTTPS
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
# A month is too short for browsers' preload lists, so a laboratory can still change its mind.
SECURE_HSTS_SECONDS = 30 * 24 * 3600 if BEHIND_HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_HTTPS
SECURE_CROSS_ORIGIN_OPENER_POLICY = "same-origin" if BEHIND_HTTPS else None  # ignored over HTTP


def _database() -> dict[str, Any]:
    url = env.str("DATABASE_URL", "")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "soilweb.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # Writers queue at the start, and an acknowledged weighing survives a power cut.
                "transaction_mode": "IMMEDIATE",
                "timeout": 300,  # longer than the largest import holds the lock
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres://, or be left unset.")
    database: dict[str, Any] = env.db_url_config(url)
    database.setdefault("OPTIONS", {})["pool"] = {"min_size": 1, "max_size": 12, "timeout": 10}
    return database | {"CONN_HEALTH_CHECKS": True}


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "labtests",  # first, so that its createsuperuser is the one found
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_htmx",
    "axes",
    "django_tasks",
    "django_tasks_db",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "labtests.views.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "labtests.views.unsaved_forms.LoginRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "labtests.views.middleware.laboratory_time",
    "axes.middleware.AxesMiddleware",
    "labtests.views.sqlite_locking.GivingUpEarly",
]
TASKS = {  # separate queues, so that one kind of work does not wait for another
    "default": {
        "BACKEND": "django_tasks_db.DatabaseBackend",
        "QUEUES": ["previews", "imports", "documents", "recalculations", "backups"],
    }
}
HAS_WORKERS = False  # `serve` sets it. Under any other server, long work is done in its request.
ROOT_URLCONF = "soilweb.urls"
WSGI_APPLICATION = "soilweb.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_tags",
                "crispy_forms.templatetags.crispy_forms_filters",
                "labtests.templatetags.soilweb",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = ["bootstrap5"]
CRISPY_TEMPLATE_PACK = "bootstrap5"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # an installed copy then needs no collectstatic step

AUTH_USER_MODEL = "labtests.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # colleagues share one IP address
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_CALLABLE = "labtests.views.errors.locked_out"
AXES_USERNAME_CALLABLE = "labtests.views.errors.throttled_name"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
CSRF_FAILURE_VIEW = "labtests.views.errors.stale_form"
DATA_UPLOAD_MAX_MEMORY_SIZE = 8 * 2**20  # a pasted series has up to 20,000 rows of a logger's file
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a pasted delivery has thousands of cells

USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"dated": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"brief": {"()": "soilweb.logs.TracebacksForFaults"}},
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "dated", "level": "ERROR"},
        "file": {
            "class": "soilweb.logs.SharedFileHandler",
            "filename": DATA_DIR / "soilweb.log",
            "maxBytes": 5_000_000,
            "backupCount": 5,
            "encoding": "utf-8",
            "delay": True,
            "formatter": "dated",
        },
    },
    "root": {"handlers": ["console", "file"], "level": "WARNING"},
    "loggers": {
        "django.request": {"filters": ["brief"]},
        "labtests": {"level": "INFO"},
        "waitress.queue": {"level": "ERROR"},  # it warns of every short wait
    },
}

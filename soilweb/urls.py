from django.contrib.auth.views import LogoutView
from django.urls import path

from labtests.views import access, boreholes, calculator, laboratory, projects, samples, tests

urlpatterns = [
    path("", projects.projects, name="home"),
    path("healthz", access.healthz, name="healthz"),
    path("setup/", access.setup, name="setup"),
    path("login/", access.login, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("calculator/", calculator.calculator, name="calculator"),
    path("laboratory/", laboratory.laboratory, name="laboratory"),
    path("projects/", projects.projects, name="projects"),
    path("projects/new/", projects.new_project, name="new_project"),
    path("projects/<int:pk>/", projects.project, name="project"),
    path("projects/<int:pk>/edit/", projects.edit_project, name="edit_project"),
    path("projects/<int:pk>/boreholes/new/", boreholes.new_borehole, name="new_borehole"),
    path("boreholes/<int:pk>/", boreholes.borehole, name="borehole"),
    path("boreholes/<int:pk>/edit/", boreholes.edit_borehole, name="edit_borehole"),
    path("boreholes/<int:pk>/samples/new/", samples.new_sample, name="new_sample"),
    path("samples/<int:pk>/", samples.sample, name="sample"),
    path("samples/<int:pk>/edit/", samples.edit_sample, name="edit_sample"),
    path("samples/<int:pk>/void/", samples.void_sample, name="void_sample"),
    path("samples/<int:pk>/history/", samples.sample_history, name="sample_history"),
    path("samples/<int:pk>/draft.pdf", samples.sample_pdf, name="sample_pdf"),
    path("samples/<int:pk>/tests/new/", tests.new_test, name="new_test"),
    path("tests/<int:pk>/", tests.test, name="test"),
    path("tests/<int:pk>/void/", tests.void_test, name="void_test"),
]

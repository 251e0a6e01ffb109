FROM python:3.11-slim AS build
COPY requirements.txt pyproject.toml README.md /src/
COPY soilweb /src/soilweb
COPY labtests /src/labtests
COPY templates /src/templates
COPY static /src/static
RUN python -m venv /opt/soilweb \
    && /opt/soilweb/bin/pip install --no-cache-dir -r /src/requirements.txt /src

FROM python:3.11-slim
COPY --from=build /opt/soilweb /opt/soilweb
RUN useradd --system --uid 10001 soilweb && install -d -o soilweb -m 700 /data
USER soilweb
ENV PATH=/opt/soilweb/bin:$PATH SOILWEB_DATA=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz')"]
CMD ["soilweb", "serve", "--host", "0.0.0.0"]

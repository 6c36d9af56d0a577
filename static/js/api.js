// Swagger UI, started from a file because the content security policy allows no inline script.

const api = document.getElementById("api");
SwaggerUIBundle({
  domNode: api,
  url: api.dataset.schema,
  validatorUrl: null, // or it sends the schema's address to swagger.io
  syntaxHighlight: false,
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = api.dataset.csrf;
    return request;
  },
});

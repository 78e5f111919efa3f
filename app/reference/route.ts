const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API reference · Parlor</title>
<link rel="icon" href="/icon.svg">
<link rel="stylesheet" href="/swagger-ui/swagger-ui.css">
<style>
  body { margin: 0 }
  .swagger-ui .wrapper { max-width: 68rem }
  .swagger-ui .info { margin: 2rem 0 0 }
  .swagger-ui input.search-calls { box-sizing: border-box; width: 100%; max-width: none; margin: 0 0 1rem; padding: 0.7rem; font-size: 1rem }
  .swagger-ui:has(.search-calls:not(:placeholder-shown)) :is(.webhooks, .models) { display: none }
</style>
<main id="reference"></main>
<script src="/swagger-ui/swagger-ui-bundle.js"></script>
<script src="/reference.js"></script>
</html>`;

/** Swagger UI, from Parlor's own files. Like the document that it shows, it needs no sign-in. */
export const GET = (): Response => new Response(PAGE, { headers: { "content-type": "text/html; charset=utf-8" } });

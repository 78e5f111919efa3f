const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API reference · Parlor</title>
<link rel="icon" href="/icon.svg">
<link rel="stylesheet" href="/swagger-ui/swagger-ui.css">
<link rel="stylesheet" href="/reference.css">
<main id="reference"></main>
<script src="/swagger-ui/swagger-ui-bundle.js"></script>
<script src="/reference.js"></script>
</html>`;

/** Swagger UI, from Parlor's own files. Like the document that it shows, it needs no sign-in. */
export const GET = (): Response => new Response(PAGE, { headers: { "content-type": "text/html; charset=utf-8" } });

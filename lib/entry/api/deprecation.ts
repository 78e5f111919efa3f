import type { MiddlewareHandler } from "hono";

const WARNING_MONTHS = 3;

interface Dates {
  /** ISO dates. */
  since: string;
  sunset: string;
  /** A page that says what to use instead. */
  link: string;
}

/**
 * Spread the result into a route's declaration to mark the route as deprecated in the OpenAPI document, and to send the
 * Deprecation (RFC 9745) and Sunset (RFC 8594) headers.
 */
export function deprecated({ since, sunset, link }: Dates): {
  deprecated: true;
  "x-sunset": string;
  middleware: MiddlewareHandler;
} {
  const start = new Date(since);
  const end = new Date(sunset);
  const earliest = new Date(since);
  earliest.setUTCMonth(earliest.getUTCMonth() + WARNING_MONTHS);
  // Negated, so that an invalid date is refused too.
  if (!(end >= earliest))
    throw new Error(`A sunset needs ${WARNING_MONTHS} months of warning, and ${sunset} is too soon.`);
  return {
    deprecated: true,
    "x-sunset": sunset,
    async middleware(context, next) {
      await next();
      context.header("deprecation", `@${Math.floor(start.getTime() / 1000)}`);
      context.header("sunset", end.toUTCString());
      context.header("link", `<${link}>; rel="deprecation"; type="text/html", <${link}>; rel="sunset"`, {
        append: true,
      });
    },
  };
}

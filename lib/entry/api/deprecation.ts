import type { MiddlewareHandler } from "hono";

const WARNING_MONTHS = 3;

interface Dates {
  /** ISO dates. */
  since: string;
  sunset: string;
  /** A page that says what to use instead. */
  link: string;
}

/** Spread into a route, it marks it in the document and sends the headers of RFC 9745 and RFC 8594. */
export function deprecated({ since, sunset, link }: Dates): {
  deprecated: true;
  "x-sunset": string;
  middleware: MiddlewareHandler;
} {
  const start = new Date(since);
  const end = new Date(sunset);
  const earliest = new Date(since);
  earliest.setUTCMonth(earliest.getUTCMonth() + WARNING_MONTHS);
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

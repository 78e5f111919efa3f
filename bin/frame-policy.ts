const MAX_ORIGINS = 20;
const ORIGIN = /^(https?|wss?):\/\/[a-z\d.-]+(:\d+)?$/;

/** The policy of the frame for what a model wrote. It reaches only the origins that the user has allowed one preview. */
export function framePolicy(url: string): string {
  const asked = new URLSearchParams(url.split("?")[1]).getAll("allow");
  const origins = asked.filter((origin) => ORIGIN.test(origin)).slice(0, MAX_ORIGINS);
  return [
    "sandbox allow-scripts allow-forms",
    `default-src ${["'unsafe-inline'", "'unsafe-eval'", "data:", "blob:", ...origins].join(" ")}`,
    "frame-src 'none'",
    "object-src 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'",
  ].join("; ");
}

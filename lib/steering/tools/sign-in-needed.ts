import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";

const CAUSE = "sign-in-needed";

/** The server refused the request, so it can be repeated after a sign-in. */
export function signInNeeded(server: string): ParlorError {
  const message = `You need to sign in to ${server}. Connect it in Settings, under Tools.`;
  return new ParlorError("FORBIDDEN", message, { cause: CAUSE, server });
}

/** The server that wants a sign-in, if that is what the error is about. */
export function serverToSignIn(error: unknown): string | undefined {
  return isParlorError(error) && error.details?.cause === CAUSE ? String(error.details.server) : undefined;
}

import { connectionProblem } from "@/lib/platform/outbound/connection-problem";
import { hideHeaders } from "@/lib/platform/outbound/saved-headers";
import type { Target } from "./target";

const MAX_LENGTH = 2000;

interface Thrown {
  message?: string;
  code?: unknown;
  status?: unknown;
  cause?: Thrown;
  data?: { cause?: Thrown };
}

function causesOf(error: Thrown | undefined, depth = 0): Thrown[] {
  return error && depth < 5 ? [error, ...causesOf(error.cause ?? error.data?.cause, depth + 1)] : [];
}

/** The HTTP status with which a server refused or failed. */
export function statusOf(error: unknown): number | undefined {
  return causesOf(error as Thrown)
    .flatMap(({ status, code }) => [Number(status), Number(code)])
    .find((value) => value >= 400 && value < 600);
}

function plainly(error: unknown, isSignedIn: boolean): string {
  const causes = causesOf(error as Thrown);
  const problem = causes.map((cause) => connectionProblem(cause, "the server")).find(Boolean);
  if (problem) return `It could not be reached (${problem.text}).`;
  const text = causes.map(({ code, message }) => `${String(code)} ${message}`).join(" ");
  const network = /\b(ECONNREFUSED|ECONNRESET|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ETIMEDOUT)\b/.exec(text)?.[1];
  if (network) return `It could not be reached (${network}).`;
  const status = statusOf(error);
  if (status === 403 && isSignedIn) return "It refused the request (HTTP 403). Your account may not do this.";
  if (status === 401 || status === 403) return `It refused the request (HTTP ${status}). Check its headers.`;
  if (status === 404 || status === 405) return `It answered HTTP ${status}. Check its address and transport.`;
  if (status) return `It answered HTTP ${status}.`;
  if (/(Unexpected|Invalid) content type/i.test(text))
    return "That address does not answer as an MCP server does. Look for the server's own address, which often ends in /mcp.";
  return causes[0]?.message ?? String(error);
}

/** An MCP server's failure as a message for people, with the server's secrets hidden. */
export function describeFailure(error: unknown, target: Target, token?: string): string {
  const secrets =
    target.transport === "stdio"
      ? target.env
      : { ...Object.fromEntries(new URL(target.url).searchParams), ...target.headers };
  return hideHeaders(plainly(error, token !== undefined), { ...secrets, token: token ?? "" }).slice(0, MAX_LENGTH);
}

import { ApiClient } from "./api-client.ts";
import type { Parlor } from "./parlor.ts";

/** A browser, as far as the server can tell: it keeps cookies, names its origin, and has no key. */
export class Visitor extends ApiClient {
  private readonly cookies = new Map<string, string>();

  constructor(url: string) {
    super(url, "");
  }

  async visit(target: string, init: RequestInit = {}): Promise<Response> {
    const cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(new URL(target, this.url), {
      redirect: "manual",
      ...init,
      headers: { cookie, origin: this.url, ...init.headers },
    });
    for (const line of response.headers.getSetCookie())
      this.cookies.set(...(/^([^=]+)=([^;]*)/.exec(line)?.slice(1) as [string, string]));
    return response;
  }

  override fetch(
    method: string,
    path: string,
    body?: unknown,
    headers: Record<string, string> = {},
  ): Promise<Response> {
    return this.visit(`${path.startsWith("/api/") ? "" : "/api/v1"}${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
  }
}

export async function signedIn(parlor: Parlor, email?: string): Promise<Visitor> {
  const visitor = new Visitor(parlor.url);
  await visitor.visit(await parlor.run(["login", ...(email ? ["--user", email] : [])]).output());
  return visitor;
}

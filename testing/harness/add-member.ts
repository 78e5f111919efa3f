import type { ApiClient } from "./api-client.ts";
import type { Parlor } from "./parlor.ts";

/** A further user, with a key. */
export async function addMember(parlor: Parlor, email: string): Promise<ApiClient> {
  await parlor.run(["user", "add", email]).output();
  return parlor.client("--user", email);
}

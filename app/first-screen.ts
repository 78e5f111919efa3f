import { setTimeout as sleep } from "node:timers/promises";
import { cookies } from "next/headers";
import type { FirstScreen } from "@/components/kit/state/first-screen";
import { modelCookieOf } from "@/components/widgets/models/picked-model";
import { modelChoice } from "@/lib/chat/model-choice";
import { listConversations } from "@/lib/conversations/conversations";
import { listFolders } from "@/lib/conversations/folders";
import { MAX_PINNED, RECENT_PAGE_SIZE } from "@/lib/conversations/limits";
import type { Actor } from "@/lib/platform/actor";

// A provider that is slow to list its models must not delay the page. After this wait, the browser fetches the models.
const CATALOG_WAIT_MS = 500;

async function readCatalog(actor: Actor): Promise<FirstScreen["catalog"]> {
  const { models, ...rest } = await modelChoice(actor, { stale: true });
  return { items: models, nextCursor: null, ...rest };
}

/** What the sidebar and the model picker show, as their routes would answer. */
export async function readFirstScreen(actor: Actor): Promise<FirstScreen> {
  const [recent, pinned, folders, catalog] = await Promise.all([
    listConversations(actor, { view: "chats", pinned: false, limit: RECENT_PAGE_SIZE }),
    listConversations(actor, { view: "chats", pinned: true, limit: MAX_PINNED }),
    listFolders(actor),
    Promise.race([readCatalog(actor), sleep(CATALOG_WAIT_MS, undefined)]),
  ]);
  const now = new Date();
  return {
    recent,
    pinned,
    folders: { items: folders, nextCursor: null },
    catalog,
    pickedModel: (await cookies()).get(modelCookieOf(actor.userId))?.value,
    clock: { now: now.getTime(), offset: now.getTimezoneOffset() },
  };
}

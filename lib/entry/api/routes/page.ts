import { setCookie } from "hono/cookie";
import { z } from "zod";
import { WORKSPACE_COOKIE } from "@/lib/access/accounts/credentials";
import { createPhoneLink } from "@/lib/access/accounts/phone-sign-in";
import { accessChannel } from "@/lib/access/accounts/sessions";
import { parseInput } from "@/lib/base/errors/invalid-input";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Activity } from "@/lib/base/message/activity";
import type { ReplyUpdate } from "@/lib/base/message/reply-update";
import { inForceInput, readInForce } from "@/lib/chat/resolve/in-force";
import { startTemporaryTurn, temporaryTurn } from "@/lib/chat/temporary-turn";
import { openBlob } from "@/lib/content/blobs/read-blobs";
import { readThread, THREAD_PAGE_SIZE } from "@/lib/conversations/thread";
import { gate } from "@/lib/entry/api/gate";
import { bus } from "@/lib/platform/events/bus";
import { watchChanges } from "@/lib/platform/events/changes";
import { openRun } from "@/lib/runs/runs";
import { audited } from "../audited";
import { streamOf } from "../download";
import { eventStream, type EventWriter, frame } from "../event-stream";
import { createRouter } from "../router";
import { runEvents } from "../run-events";
import { secondFactorRoutes } from "./second-factor";

// The /changes stream is closed after this long, so that the browser reconnects and its session is checked again.
const CHANGES_MS = 300_000;
const MAX_FOLLOWED = 100;
const YEAR_SECONDS = 365 * 86_400;

const stretch = z.object({
  limit: z.coerce.number().int().min(1).max(THREAD_PAGE_SIZE).default(THREAD_PAGE_SIZE),
  before: z.string().max(100).optional(),
  around: z.string().max(100).optional(),
});
const cursors = z.array(z.tuple([z.string().max(100), z.coerce.number().int().min(0)])).max(MAX_FOLLOWED);

const writeReply = (writer: EventWriter, news: ReplyUpdate): void => writer.write(frame("reply", news));

/** Routes for Parlor's own web app. They are not part of the public API and may change. */
export const pageRoutes = createRouter()
  .use(...gate({ scope: "full" }))
  .route("/second-factor", secondFactorRoutes)
  .get("/threads/:id", async (context) =>
    context.json(
      await readThread(context.var.actor, context.req.param("id"), parseInput(stretch, context.req.query())),
    ),
  )
  .get("/blobs/:id/:bytes{\\d+}", async ({ var: { actor, requestId }, req }) => {
    const chunks = await openBlob(actor, { id: req.param("id"), bytes: Number(req.param("bytes")) });
    return new Response(streamOf(chunks, requestId), { headers: { "content-type": "application/json" } });
  })
  .post("/in-force", async ({ var: { actor }, req, json }) =>
    json(await readInForce(actor, parseInput(inForceInput, await req.json()))),
  )
  .post("/temporary", async ({ var: { actor, requestId }, req }) => {
    const { runId } = await startTemporaryTurn(actor, parseInput(temporaryTurn, await req.json()), requestId);
    return runEvents(await openRun(actor, runId), req.raw.signal, { forPage: true });
  })
  .post("/phone-link", audited("sign-in.code-made", false), async ({ var: { actor }, req, json }) =>
    json(await createPhoneLink(actor, req.header("origin") ?? null)),
  )
  .put("/workspace/:id{\\w+}", (context) => {
    // No check is needed here: a user who is not a member of the cookie's workspace gets their first workspace.
    setCookie(context, WORKSPACE_COOKIE, context.req.param("id"), {
      httpOnly: true,
      sameSite: "Lax",
      maxAge: YEAR_SECONDS,
    });
    return context.body(null, 204);
  })
  .get("/changes", (context) =>
    eventStream(context.req.raw.signal, (writer) => {
      // A client that has fallen behind is disconnected, and reloads everything when it reconnects.
      const unsubscribe = watchChanges(context.var.actor, (conversationId) =>
        writer.ready ? writer.write(frame("change", { conversationId })) : writer.close(),
      );
      const stopListening = bus().subscribe(accessChannel(context.var.actor.userId), writer.close);
      const timer = setTimeout(writer.close, CHANGES_MS);
      writer.write(frame("change", { conversationId: null }));
      return {
        stop() {
          unsubscribe();
          stopListening();
          clearTimeout(timer);
        },
      };
    }),
  )
  .get("/replies", async (context) => {
    const wanted = parseInput(
      cursors,
      (context.req.queries("run") ?? []).map((cursor) => cursor.split(":")),
    );
    const readers = await Promise.all(
      wanted.map(async ([runId, position]) => ({
        runId,
        position,
        done: false,
        activity: undefined as Activity | undefined,
        feed: await openRun(context.var.actor, runId).catch((error: unknown) =>
          isParlorError(error) && error.code === "NOT_FOUND" ? undefined : Promise.reject(error),
        ),
      })),
    );
    return eventStream(context.req.raw.signal, (writer) => {
      function resume(): void {
        for (const reader of readers) {
          const { runId, position, feed } = reader;
          if (reader.done || !writer.ready) continue;
          reader.done = !feed || feed.ending !== undefined;
          const isUpToDate = position >= (feed?.log.length ?? 0) && reader.activity === feed?.activity;
          if (!reader.done && isUpToDate) continue;
          reader.activity = feed?.activity;
          writeReply(writer, {
            runId,
            position,
            parts: feed?.log.since(position) ?? [],
            activity: reader.activity,
            ended: reader.done,
            ending: feed?.ending,
          });
          reader.position = Math.max(position, feed?.log.length ?? 0);
        }
      }
      const subscriptions = readers.map(({ feed }) => feed?.subscribe(resume));
      resume();
      return { resume, stop: () => subscriptions.forEach((unsubscribe) => unsubscribe?.()) };
    });
  });

import { z } from "zod";
import { ratings } from "@/lib/base/domain/rating";
import { isUnderWay } from "@/lib/base/message/parts";
import { outcomeShape, replyStatus } from "@/lib/base/message/reply-schemas";
import { settingsSchema } from "@/lib/chat/conversation-settings";
import { folderName } from "@/lib/conversations/folders";
import { skippedSchema } from "@/lib/conversations/summaries";
import { JSON_FORMAT } from "@/lib/features/exports/json-format";
import { BadConversation, type Format } from "../incoming";
import { exportedPart } from "./exported-part";

const id = z.string().min(1).max(200);
const time = z.iso.datetime().transform((text) => new Date(text));

const message = z.object({
  id,
  origin: id.nullable(),
  parentId: id.nullable(),
  role: z.enum(["user", "assistant"]),
  status: replyStatus,
  model: z.string().nullable(),
  createdAt: time,
  parts: z.array(exportedPart),
  summary: z.object({ text: z.string(), edited: z.boolean(), skipped: skippedSchema.optional() }).optional(),
  rating: z.enum(ratings).nullish(),
  edited: z.boolean().optional(),
  ...outcomeShape,
});

const file = z.object({
  id,
  origin: id.nullable(),
  title: z.string(),
  titleSource: z.enum(["none", "prompt", "model", "user"]),
  model: z.string().nullable(),
  pinned: z.boolean(),
  archived: z.boolean(),
  folder: folderName.nullable(),
  settings: settingsSchema.optional(),
  createdAt: time,
  updatedAt: time,
  leafId: id.nullable(),
  messages: z.array(message),
  files: z
    .array(z.object({ id, name: z.string(), encoding: z.string().optional(), data: z.string().optional() }))
    .optional(),
});

export const parlor: Format = {
  matches: (value) => value.format === JSON_FORMAT.format,
  read(value) {
    if (Number(value.version) > JSON_FORMAT.version)
      throw new BadConversation("It was exported by a newer Parlor. Upgrade this one to import it.");
    const { id, origin, model, folder, leafId, messages, ...rest } = file.parse(value);
    const keys = new Map<string | null, string>(messages.map((each) => [each.id, each.origin ?? each.id]));
    return {
      ...rest,
      key: origin ?? id,
      model: model ?? undefined,
      folder: folder ?? undefined,
      leafKey: keys.get(leafId),
      messages: messages.map(
        ({
          id,
          origin,
          parentId,
          role,
          status,
          model,
          createdAt,
          parts,
          finishReason,
          error,
          usage,
          warnings,
          findings,
          summary,
          rating,
          edited,
          timings,
        }) => ({
          key: origin ?? id,
          parentKey: keys.get(parentId),
          role,
          parts,
          createdAt,
          summary,
          rating,
          edited,
          keepEmpty: true,
          model: model ?? undefined,
          status: isUnderWay(status) ? "interrupted" : status,
          outcome:
            finishReason || error
              ? { finishReason, error, usage, warnings, ...(findings.length > 0 && { findings }), ...timings }
              : undefined,
        }),
      ),
    };
  },
};

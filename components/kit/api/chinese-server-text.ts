import type { Catalogue } from "@/lib/base/text/message-templates";
import { createMessageTranslator, type TranslateMessage } from "@/lib/base/text/translate-message";
import access from "@/messages/server/zh-CN/access.json";
import chat from "@/messages/server/zh-CN/chat.json";
import content from "@/messages/server/zh-CN/content.json";
import features from "@/messages/server/zh-CN/features.json";
import indirect from "@/messages/server/zh-CN/indirect.json";
import libraries from "@/messages/server/zh-CN/libraries.json";
import models from "@/messages/server/zh-CN/models.json";
import platform from "@/messages/server/zh-CN/platform.json";
import steering from "@/messages/server/zh-CN/steering.json";

/** The sentences that stand in the server's source. A test keeps the two in step. */
export const fromSource: Catalogue[] = [access, chat, content, features, models, platform, steering];

/** What that test cannot find: wordings that arise only at run time, and the messages of zod and Ajv. */
export const fromElsewhere: Catalogue[] = [indirect, libraries];

export const translateMessage: TranslateMessage = createMessageTranslator(
  Object.fromEntries([...fromElsewhere, ...fromSource].flatMap((catalogue) => Object.entries(catalogue))),
);

import type { Catalogue } from "@/lib/base/text/message-templates";
import { createMessageTranslator, type TranslateMessage } from "@/lib/base/text/translate-message";
import access from "@/server-messages/zh-CN/access.json";
import chat from "@/server-messages/zh-CN/chat.json";
import content from "@/server-messages/zh-CN/content.json";
import features from "@/server-messages/zh-CN/features.json";
import indirect from "@/server-messages/zh-CN/indirect.json";
import libraries from "@/server-messages/zh-CN/libraries.json";
import models from "@/server-messages/zh-CN/models.json";
import platform from "@/server-messages/zh-CN/platform.json";
import steering from "@/server-messages/zh-CN/steering.json";

/** The sentences that stand in the server's source. A test keeps the two in step. */
export const fromSource: Catalogue[] = [access, chat, content, features, models, platform, steering];

/** What that test cannot find: wordings that arise only at run time, and the messages of zod and Ajv. */
export const fromElsewhere: Catalogue[] = [indirect, libraries];

export const translateMessage: TranslateMessage = createMessageTranslator(
  Object.fromEntries([...fromElsewhere, ...fromSource].flatMap((catalogue) => Object.entries(catalogue))),
);

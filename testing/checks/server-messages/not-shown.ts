/** What the server words, but never for the page. All other prose counts as a message, so none is missed. */

/** Folders and files, by the start of their path. */
export const FILES_NOT_SHOWN = [
  // The command line, start-up and other programs.
  "db/cipher.ts",
  "db/file-lock.ts",
  "db/migration",
  "db/postgres.ts",
  "db/rewrite.ts",
  "db/salvage.ts",
  "db/sqlite",
  "engine/forced-call.ts",
  "lib/base/config/",
  "lib/base/process/log.ts",
  "lib/base/process/slot.ts",
  "lib/entry/api/completion-stream.ts",
  "lib/entry/api/deprecation.ts",
  "lib/entry/api/document.ts",
  "lib/entry/api/download.ts",
  "lib/entry/api/event-stream.ts",
  "lib/entry/api/example",
  "lib/entry/api/socket.ts",
  "lib/entry/boot/check-data-folder.ts",
  "lib/entry/boot/create-metrics.ts",
  "lib/entry/boot/start-services.ts",
  "lib/entry/cli/",
  "lib/entry/openai-api/",
  "lib/platform/secrets/load-secret.ts",
  "lib/platform/storage/backup-file.ts",
  "lib/platform/storage/copy-tables.ts",
  "lib/platform/storage/open-database.ts",
  // Markup and downloads.
  "app/reference/",
  "lib/base/markdown/",
  "lib/features/exports/html.ts",
  "lib/features/exports/lost-message.ts",
  "lib/features/exports/markdown.ts",
  "lib/features/exports/mend-record.ts",
  "lib/features/exports/record.ts",
  "lib/features/exports/rescue-history.ts",
  "lib/features/extraction/write-xml.ts",
  "lib/features/team/export-account.ts",
  // What models read, and the contents of chats and of the library.
  "lib/chat/background/summary-prompts.ts",
  "lib/chat/background/titles.ts",
  "lib/chat/write/continuation.ts",
  "lib/content/library/schema-presets.ts",
  "lib/content/passage-search/common-words.ts",
  "lib/conversations/templates/shipped-templates.ts",
  "lib/features/plans/shipped-plans.ts",
  "lib/features/tasks/scheduled-ending.ts",
  "lib/models/calls/adapt-history.ts",
  "lib/models/knowledge/embedding-prefixes.ts",
  "lib/models/local/similarity-floor.ts",
  "lib/models/local/suggested-models.ts",
  "lib/models/prompts/sent-messages.ts",
  "lib/models/prompts/write-prompt.ts",
  "lib/models/protocol-kit/demo-tools.ts",
  "lib/models/protocol-kit/tool-schema.ts",
  "lib/models/protocols/demo.ts",
  "lib/steering/advisors/built-in/format.ts",
  "lib/steering/personas/shipped-personas.ts",
  // The names of workarounds.
  "lib/models/protocol-kit/chat-workarounds.ts",
  "lib/models/protocol-kit/workarounds.ts",
];

/** Functions, by name, whose arguments are not shown. */
export const CALLS_NOT_SHOWN = new Set([
  // The log, and the names of background work.
  ...["debug", "info", "warn", "error", "fatal", "repeat", "watchLeases", "slot", "cachedAnswer"],
  // The OpenAPI document.
  ...["describe", "json", "answers", "noContent", "downloads", "bytesBody", "events", "runEventStream", "counter"],
  // Texts for programs.
  ...["query", "deriveKey", "registerFunction", "startsWith", "endsWith", "includes", "RegExp", "whenRefused", "learn"],
  // Prompts.
  ...["withSystem", "withNotes", "textMessage", "textAttachment"],
]);

/** Properties and constants, by name, whose values are not shown. */
export const NAMES_NOT_SHOWN = new Set([
  // The OpenAPI document, and the descriptions of tools.
  ...["summary", "description"],
  // Texts for programs.
  ...[
    "accept",
    '"accept-encoding"',
    '"proxy-authorization"',
    "authorization",
    "onDelete",
    "requestId",
    "WATCHDOG",
    "XML_HEAD",
  ],
  // Prompts.
  ...["instructions", "INSTRUCTION", "TASK", "REMINDER", "HEADING", "HISTORY_HEADING", "LAST_STEP", "SKIES"],
  ...["READ", "COMBINE", "PASSAGES", "NOTHING", "SUMMARY", "FACTS", "RECALLED"],
]);

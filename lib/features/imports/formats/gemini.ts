import type { Part } from "@/lib/base/message/part";
import type { Format, IncomingMessage } from "../incoming";
import { attachment, type Fields, keyOf, listOf, objectsOf, textOf, textPart, timeOf } from "./lenient";

// Google Takeout has no conversations, only a list of what the user did: one activity for each prompt, newest first.

/** Activities that name no conversation belong to one until there is a pause of this length. */
const PAUSE_MS = 30 * 60_000;
const ENGLISH_LABEL = /^(Prompted|Asked|Said)\s/;
const OTHER_LABEL = /^[^:：\n]{2,30}[:：]\s*/;
const NO_MESSAGE = /^(Gave feedback|Selected preferred draft|Used |Cleared )/;
const BUNDLE = "gemini-activities";

interface Bundle extends Fields {
  format: typeof BUNDLE;
  id: string | undefined;
  /** What stands before each prompt, in an export that is not in English. */
  label: string | undefined;
  activities: Fields[];
}

export function isGeminiActivity({ header, products, time, title }: Fields): boolean {
  const names = Array.isArray(products) ? products : [header];
  return typeof time === "string" && typeof title === "string" && /Gemini|Bard/.test(textOf(names[0]) ?? "");
}

const msOf = ({ time }: Fields): number => timeOf(time)?.getTime() ?? 0;
const repliesOf = ({ safeHtmlItem }: Fields): string[] =>
  objectsOf(safeHtmlItem).flatMap(({ html }) => textOf(html) ?? []);

function conversationIdOf({ titleUrl, details }: Fields): string | undefined {
  const addresses = [titleUrl, ...objectsOf(details).map(({ url }) => url)].map(textOf).join(" ");
  return /gemini\.google\.com\/(?:u\/\d+\/)?app\/(?:c\/)?([\w-]+)/.exec(addresses)?.[1];
}

/** The label that every answered prompt has, if there are enough of them to tell it from the user's own words. */
function labelOf(activities: Fields[]): string | undefined {
  const answered = activities.filter((activity) => repliesOf(activity).length > 0);
  if (answered.some(({ title }) => ENGLISH_LABEL.test(String(title)))) return undefined;
  const byLabel = Map.groupBy(answered, ({ title }) => OTHER_LABEL.exec(String(title))?.[0]);
  const [common] = [...byLabel].find(([, { length }]) => length >= Math.max(3, 0.9 * answered.length)) ?? [];
  return common;
}

/** Sorts activities into conversations, each in the form that `gemini` reads. */
export function geminiConversations(activities: Fields[]): Bundle[] {
  const label = labelOf(activities);
  const bundles = new Map<string | number, Bundle>();
  let sitting = 0;
  let lastMs = -Infinity;
  for (const activity of activities.toReversed().sort((first, second) => msOf(first) - msOf(second))) {
    const isMessage = repliesOf(activity).length > 0 || !NO_MESSAGE.test(String(activity.title));
    if (!isMessage) continue;
    const id = conversationIdOf(activity);
    if (!id) {
      if (msOf(activity) - lastMs >= PAUSE_MS) sitting++;
      lastMs = msOf(activity);
    }
    const bundle = bundles.get(id ?? sitting) ?? { format: BUNDLE, id, label, activities: [] };
    bundle.activities.push(activity);
    bundles.set(id ?? sitting, bundle);
  }
  return [...bundles.values()];
}

/** The names that the user knows stand in the subtitles. The other fields have those of the copies in the zip. */
function filesOf({ subtitles, attachedFiles, imageFile }: Fields): Part[] {
  const known = new Map(objectsOf(subtitles).map(({ url, name }) => [url, textOf(name)?.replace(/^-\s+/, "")]));
  const copies = new Set([...listOf(attachedFiles), imageFile].filter(textOf));
  return [...copies].map((copy) => attachment(known.get(copy) ?? copy));
}

/** A canvas is an activity of its own, with its text in a subtitle. */
function canvasOf({ title, subtitles }: Fields): Part[] {
  const name = /^Created Gemini Canvas titled\s+(.*)/s.exec(String(title))?.[1];
  const texts = objectsOf(subtitles).flatMap((subtitle) => textOf(subtitle.name) ?? []);
  return name === undefined ? [] : textPart([`**${name}**`, ...texts].join("\n\n"));
}

function promptOf({ title }: Fields, label: string | undefined): string {
  const text = String(title);
  return label && text.startsWith(label) ? text.slice(label.length) : text.replace(ENGLISH_LABEL, "");
}

/** What else an activity without a reply says, such as a canvas in an export that is not in English. */
function notesOf({ subtitles }: Fields): Part[] {
  const notes = objectsOf(subtitles).filter(({ url }) => !url);
  return textPart(notes.flatMap(({ name }) => textOf(name) ?? []).join("\n\n"));
}

export const gemini: Format = {
  matches: (value) => value.format === BUNDLE,
  async read(value) {
    const { id, label, activities } = value as Bundle;
    const { markdownOf } = await import("./html-markdown");
    const messages: IncomingMessage[] = [];
    const countAt = new Map<unknown, number>();
    for (const activity of activities) {
      const count = (countAt.get(activity.time) ?? 0) + 1;
      countAt.set(activity.time, count);
      const key = `${msOf(activity)}-${count}`;
      const createdAt = timeOf(activity.time);
      const canvas = canvasOf(activity);
      const files = filesOf(activity);
      const asked = canvas.length > 0 ? [] : [...textPart(promptOf(activity, label)), ...files];
      messages.push({ key, parentKey: messages.at(-1)?.key, role: "user", parts: asked, createdAt });
      // Several replies are those that the user had written again. The last one is continued.
      const replies = repliesOf(activity).map((html) => textPart(markdownOf(html)));
      if (canvas.length > 0) replies.push(canvas);
      if (replies.length === 0 && files.length === 0) replies.push(notesOf(activity));
      for (const [index, parts] of replies.entries())
        messages.push({ key: `${key}-${index}`, parentKey: key, role: "assistant", parts, createdAt });
    }
    return {
      key: keyOf("gemini", id ?? messages[0]?.key),
      title: undefined,
      messages,
      leafKey: messages.at(-1)?.key,
    };
  },
};

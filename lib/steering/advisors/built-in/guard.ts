import { z } from "zod";
import type { Part } from "@/lib/base/message/part";
import { mapYielding } from "@/lib/base/process/yielding";
import { mapStrings } from "@/lib/base/text/map-strings";
import { type Detector, type Hit, kindNames, mask, scan } from "@/lib/steering/advisors/guard/detectors";
import { personalData } from "@/lib/steering/advisors/guard/personal-data";
import { StreamScanner } from "@/lib/steering/advisors/guard/stream-scanner";
import { termDetector } from "@/lib/steering/advisors/guard/terms";
import type { Advisor, Context } from "../advisor";
import { JsonStrings } from "../guard/json-strings";

const mode = z.enum(["off", "mask", "refuse"]);

const paramsSchema = z.strictObject({
  terms: z.array(z.string().trim().min(1).max(100)).max(2000).default([]),
  blockedTerms: mode.default("refuse"),
  personalData: mode.default("mask"),
  input: z.boolean().default(true),
  output: z.boolean().default(true),
});

type Params = z.infer<typeof paramsSchema>;

function detectorsOf({ terms, blockedTerms, personalData: personal }: Params): Detector[] {
  return [
    ...(blockedTerms !== "off" && terms.length > 0 ? [termDetector(terms)] : []),
    ...(personal !== "off" ? personalData : []),
  ];
}

const refuses = ({ kind }: Hit, params: Params): boolean =>
  (kind === "term" ? params.blockedTerms : params.personalData) === "refuse";

/** Masks hits and reports them. A finding names only the kind of hit, never the matched text. */
function masker(where: "input" | "output", { report }: Context<Params>): (text: string, hits: Hit[]) => string {
  return (text, hits) => {
    for (const kind of new Set(hits.map((hit) => hit.kind))) report({ where, kind, action: "masked" });
    return mask(text, hits);
  };
}

function maskPart(part: Part, clean: (text: string) => string): Part {
  const fields = {
    text: ["text"],
    tool_call: ["arguments"],
    tool_result: ["result", "error", "forModel"],
    attachment: ["name", "text"],
    examples: ["examples"],
  }[part.type as string];
  const given = part as Record<string, unknown>;
  const changes = (fields ?? [])
    .map((name) => [name, mapStrings(given[name], clean, name !== "examples")] as const)
    .filter(([name, value]) => value !== given[name]);
  return changes.length > 0 ? { ...part, ...Object.fromEntries(changes) } : part;
}

export const guard: Advisor<Params> = {
  name: "guard",
  description: "Masks or refuses blocked terms and personal data, going in and coming out.",
  guard: true,
  paramsSchema,
  mayRefuse: ({ input, terms, blockedTerms, personalData: personal }) =>
    input && (personal === "refuse" || (blockedTerms === "refuse" && terms.length > 0)),
  check(text, { params, refuse }) {
    const hit = params.input && scan(text, detectorsOf(params)).find((hit) => refuses(hit, params));
    if (!hit) return;
    if (hit.kind === "term")
      refuse(`The message holds the blocked term "${text.slice(hit.start, hit.end)}". Take it out and send again.`);
    refuse(`The message holds personal data (${kindNames[hit.kind]}). Take it out and send again.`, "PII_DETECTED");
  },
  // `check` has already refused new messages. Here hits are only masked, so that an older message, such as one from
  // before the guard was switched on, cannot block the chat.
  async before(draft, context) {
    if (!context.params.input) return;
    const detectors = detectorsOf(context.params);
    const masked = masker("input", context);
    const clean = (text: string): string => masked(text, scan(text, detectors));
    const { providerOptions } = draft.options;
    return {
      system: draft.system.map(clean),
      messages: await mapYielding(draft.messages, (message) => {
        const parts = message.parts.map((part) => maskPart(part, clean));
        return parts.every((part, index) => part === message.parts[index]) ? message : { ...message, parts };
      }),
      options: providerOptions
        ? { ...draft.options, providerOptions: mapStrings(providerOptions, clean, false) }
        : draft.options,
      tools: draft.tools.map((tool) => ({ ...mapStrings(tool, clean, false), name: tool.name })),
    };
  },
  stream(context) {
    const { params, report, refuse } = context;
    const detectors = detectorsOf(params);
    const masked = masker("output", context);
    if (!params.output || detectors.length === 0) return undefined;
    const json = context.answersInJson ? new JsonStrings() : undefined;
    return new StreamScanner(detectors, (text, found) => {
      const hits = json?.sift(text, found) ?? found;
      const kind = hits.find((hit) => refuses(hit, params))?.kind;
      if (!kind) return masked(text, hits);
      report({ where: "output", kind, action: "refused" });
      return refuse(`The content filter ended this reply, because it held ${kindNames[kind]}.`);
    });
  },
};

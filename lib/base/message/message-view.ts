import type { ApprovalPart, AttachmentPart, CitationsPart, Part, WebStepPart } from "./part";
import { reasoningText, type Source, visibleText, type WebSource } from "./parts";
import type { ToolRun } from "./tool-parts";
import { withMarks, withOneNumbering } from "./web-citations";

/** A tool's call as it is shown, with the state of its approval. */
export interface ShownRun extends ToolRun {
  /** Whether the user was asked to approve the call. */
  asked?: boolean;
  /** The MCP server that the user was last asked to sign in to, for this call. */
  signIn?: string;
  /** Absent until the user has decided. */
  approved?: boolean;
  /** The reply waits for the user to decide on this call or another of its step. */
  held?: boolean;
}

/** A message's parts, arranged for reading. The page, the API and the exports are all built from this. */
export interface MessageView {
  /** All of the visible text. */
  text: string;
  reasoning: string;
  /** Each block of text, with its citations, and the tool calls that followed it. There is at least one step, and the last has no calls. */
  steps: { text: string; runs: ShownRun[] }[];
  attachments: AttachmentPart[];
  /** One for each citation number. */
  sources: Source[];
  /** In the order of their numbers. */
  webSources: WebSource[];
  /** Each search and each page that was read, as it stands now. */
  webSteps: WebStepPart[];
}

interface OpenStep {
  textParts: Part[];
  runs: ShownRun[];
}

function ask(run: ShownRun, { signIn }: ApprovalPart): void {
  run.asked = true;
  delete run.approved;
  if (signIn) run.signIn = signIn;
}

export function viewOf(stored: readonly Part[]): MessageView {
  const parts = withOneNumbering(stored);
  let step: OpenStep = { textParts: [], runs: [] };
  const steps = [step];
  const runs = new Map<string, ShownRun>();
  const attachments: AttachmentPart[] = [];
  // A continued reply has searched twice, so a number can occur twice. The later passage wins.
  const sources = new Map<number, Source>();
  const webSources: WebSource[] = [];
  const webSteps = new Map<string, WebStepPart>();
  const marks: CitationsPart["marks"] = [];

  for (const part of parts) {
    const run = "id" in part ? runs.get(part.id) : undefined;
    switch (part.type) {
      case "text":
        if (step.runs.length > 0) {
          step = { textParts: [], runs: [] };
          steps.push(step);
        }
        step.textParts.push(part);
        break;
      case "reclassify":
      case "continued":
        step.textParts.push(part);
        break;
      case "tool_call": {
        const called = { id: part.id, name: part.name, arguments: part.arguments };
        runs.set(part.id, called);
        step.runs.push(called);
        break;
      }
      case "tool_result":
        // An import may hold a result whose call it lacks.
        if (run && !run.outcome) run.outcome = part;
        else step.runs.push({ id: part.id, name: "", arguments: {}, outcome: part });
        break;
      case "approval":
        if (run) ask(run, part);
        break;
      case "decision":
        if (run) run.approved = part.approved;
        break;
      case "attachment":
        attachments.push(part);
        break;
      case "source": {
        const { type: _type, ...source } = part;
        sources.set(source.number, source);
        break;
      }
      case "web_source": {
        const { type: _type, ...source } = part;
        webSources.push(source);
        break;
      }
      case "web_step":
        webSteps.set(`${part.callId} ${part.action} ${part.target}`, part);
        break;
      case "citations":
        marks.push(...part.marks);
        break;
      case "reasoning":
      case "reasoning_end":
      case "examples":
      case "document":
        break;
      default:
        part satisfies never;
    }
  }

  const awaitsDecision = step.runs.some(({ asked, approved, outcome }) => asked && approved === undefined && !outcome);
  if (awaitsDecision) for (const run of step.runs) run.held = true;
  if (step.runs.length > 0) steps.push({ textParts: [], runs: [] });
  const texts = withMarks(
    steps.map(({ textParts }) => visibleText(textParts)),
    marks,
  );
  return {
    text: visibleText(parts),
    reasoning: reasoningText(parts),
    steps: steps.map(({ runs }, index) => ({ text: texts[index] ?? "", runs })),
    attachments,
    sources: [...sources.values()],
    webSources,
    webSteps: [...webSteps.values()],
  };
}

/** The stored files among a reply's attachments, as the API names them. */
export function madeFiles(attachments: AttachmentPart[]): { id: string; name: string; mediaType: string }[] {
  return attachments.flatMap(({ fileId, name, mediaType = "" }) => (fileId ? { id: fileId, name, mediaType } : []));
}

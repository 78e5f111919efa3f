import type { WindowUse } from "@/lib/base/domain/request-record";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { readReference } from "@/lib/base/message/blob-reference";
import type { FinishReason } from "@/lib/base/message/outcome";
import type { ApprovalPart, Part, ToolCallPart, ToolResultPart } from "@/lib/base/message/part";
import { decisionOn, openCalls, resultText, toolRunsOf } from "@/lib/base/message/tool-parts";
import { ownTurn } from "@/lib/base/process/yielding";
import type { ToolConfig } from "@/lib/chat/resolve/choose-tools";
import { resolveBlob } from "@/lib/content/blobs/read-blobs";
import { keepResult } from "@/lib/runs/keep-result";
import { type Permissions, readPermissions } from "@/lib/steering/tools/permissions";
import { resolveTools } from "@/lib/steering/tools/registry";
import { argumentProblem, runTool, type ToolOutcome } from "@/lib/steering/tools/run-tool";
import { shortened } from "@/lib/steering/tools/shorten";
import { signInNeeded } from "@/lib/steering/tools/sign-in-needed";
import type { RegisteredTool } from "@/lib/steering/tools/tool";
import { openReplyOf, ownerOfReply } from "./open-reply";
import type { Writing } from "./writing";

const MAX_RESULT_TOKENS = 12_000;
/** Results that are larger together do not become the reply's text. The model answers from their start. */
const MAX_DIRECT_BYTES = 30_000_000;
const MIN_RESULT_TOKENS = 50;
const MAX_CALLS_IN_A_STEP = 128;

/** What follows a step's calls: another step, the end of the reply, or a wait for these approvals. */
type Next = "ask-model-again" | Extract<FinishReason, "stop" | "tool_calls"> | ApprovalPart[];

/** What to do with one call: run it, ask the user, leave it to the caller, or answer it with an error. */
type Verdict = "run" | "ask" | "caller" | { error: string; isFailure?: boolean };

/** What `judge` needs to decide on the tool calls of one step. */
interface VerdictContext {
  writing: Writing;
  toolConfig: ToolConfig;
  offered: string[];
  tools: Map<string, RegisteredTool>;
  permissionOf: Permissions;
  parts: Part[];
}

/** The last unbroken run of tool calls. A model's calls always come together, at the end of its step. */
function lastCalls(parts: Part[]): ToolCallPart[] {
  const end = parts.findLastIndex(({ type }) => type === "tool_call") + 1;
  const start = parts.findLastIndex(({ type }, index) => index < end && type !== "tool_call") + 1;
  return parts.slice(start, end) as ToolCallPart[];
}

/**
 * The token budget of each result. A step's results get at most half of the free window, to leave room for later steps.
 */
function resultTokens(window: WindowUse | undefined, calls: number): number {
  const free = window ? window.contextSize - window.reserved - window.system - window.tools - window.newest : Infinity;
  const share = free / 2 / calls / (window?.tokenScale ?? 1);
  return Math.max(MIN_RESULT_TOKENS, Math.min(MAX_RESULT_TOKENS, Math.floor(share)));
}

async function judge(
  { id, name, arguments: values }: ToolCallPart,
  { writing: { run, resolved }, toolConfig, offered, tools, permissionOf, parts }: VerdictContext,
): Promise<Verdict> {
  if (!offered.includes(name))
    return { error: `There is no tool named "${name}". The tools are: ${offered.join(", ") || "none"}.` };
  const tool = tools.get(name);
  const definition =
    tool ?? resolved.config.tools.find((own) => own.name === name && toolConfig.callers.includes(name));
  if (!definition) return { error: `The tool "${name}" is not available just now.` };
  const problem = await argumentProblem(definition, values);
  if (problem) return { error: problem, isFailure: true };
  if (!tool) return "caller";

  // A page could tell the model what to remember, so after any result or search the user is asked.
  const hasReadResults = parts.some(({ type }) => type === "tool_result" || type === "web_source");
  const permission = permissionOf(tool, { canUndo: toolConfig.canUndo && !hasReadResults });
  const approved = decisionOn(parts, id);
  if (permission === "never" || approved === false)
    return { error: "The user refused this call, so the tool was not run. Do not try it again unless asked to." };
  if (permission === "always" || approved) return "run";
  if (toolConfig.canWait) return "ask";
  run.warnings.push({
    code: "APPROVAL_REQUIRED",
    message: `The tool "${name}" was not run: it needs approval, and this call cannot wait for one. ${resolved.temporary ? "Ask in an ordinary chat" : "Stream the reply and approve it"}, or set the tool to "always".`,
  });
  return {
    error: "The call was refused and the tool was not run: it needs the user's approval, and nobody can be asked now.",
  };
}

/**
 * Answers the open tool calls of the last step. Runs the permitted ones in parallel, then returns any that need
 * approval or a sign-in.
 */
export async function answerCalls(writing: Writing, toolConfig: ToolConfig): Promise<Next> {
  const { run, resolved, history, progress, emit } = writing;
  const { offered = [], window } = progress;
  const { user } = resolved.config;
  const parts = run.log.since(0);
  const calls = lastCalls(parts);
  const open = openCalls(parts);
  const served = [...new Set(calls.map(({ name }) => name))].filter(
    (name) => offered.includes(name) && !toolConfig.callers.includes(name),
  );
  const [found, permissionOf] = await Promise.all([resolveTools(user, served), readPermissions(user)]);
  const tools = new Map(found.tools.map((tool) => [tool.name, tool]));
  const verdictContext = { writing, toolConfig, offered, tools, permissionOf, parts };
  const verdicts = await Promise.all(
    open.map(async (part, index): Promise<Verdict> =>
      index < MAX_CALLS_IN_A_STEP
        ? judge(part, verdictContext)
        : { error: `Make at most ${MAX_CALLS_IN_A_STEP} calls at once.` },
    ),
  );
  // Save the calls before running them, so that after a crash there is a record that a tool may have run.
  if (verdicts.includes("run")) await run.persisted();

  const room = resultTokens(window, calls.length);
  const reply = openReplyOf(writing, room);
  function runCall(tool: RegisteredTool, { id, arguments: values }: ToolCallPart): ReturnType<typeof runTool> {
    const context = {
      user,
      values: toolConfig.context,
      callId: id,
      conversationId: history.conversationId,
      signal: run.signal,
      temporary: resolved.temporary ?? false,
    };
    return runTool(tool, values, context, {
      run: run.info,
      owner: ownerOfReply(writing),
      reply,
      canWait: toolConfig.canWait,
    });
  }

  /** The servers that want a sign-in, by the id of the call. */
  const signIns = new Map<string, string>();
  const failures = await Promise.all(
    open.map(async (call, index) => {
      const verdict = verdicts[index];
      const tool = tools.get(call.name);
      const isRefused = typeof verdict === "object";
      let outcome: ToolOutcome;
      if (isRefused) outcome = { error: verdict.error };
      else if (verdict === "run" && tool) outcome = await runCall(tool, call);
      else return [];
      const { signIn, ...result } = outcome;
      if (signIn && toolConfig.canWait) {
        signIns.set(call.id, signIn);
        return [];
      }
      if (signIn) run.warnings.push({ code: "TOOL_UNAVAILABLE", message: signInNeeded(signIn).message });
      if (!isRefused) await ownTurn();
      const part: ToolResultPart = {
        type: "tool_result",
        id: call.id,
        ...shortened(result, room),
      };
      emit(isRefused || resolved.temporary ? part : await keepResult(run, part));
      const failed = isRefused ? verdict.isFailure : outcome.error !== undefined;
      return failed && tool?.failsRun ? [{ name: call.name, error: outcome.error }] : [];
    }),
  );
  const [failure] = failures.flat();
  if (failure)
    throw new ParlorError("GENERATION_FAILED", `The tool "${failure.name}" failed: ${failure.error}`, {
      cause: "tool",
      tool: failure.name,
    });

  const asked = open.filter(({ id }, index) => verdicts[index] === "ask" || signIns.has(id));
  if (asked.length > 0)
    return asked.map(({ id, name, arguments: values }) => ({
      type: "approval",
      id,
      name,
      arguments: values,
      ...(signIns.has(id) && { signIn: signIns.get(id) }),
    }));
  if (verdicts.includes("caller")) return "tool_calls";
  return (await returnDirectly(writing, calls, tools)) ? "stop" : "ask-model-again";
}

async function returnDirectly(
  { run, emit }: Writing,
  calls: ToolCallPart[],
  tools: Map<string, RegisteredTool>,
): Promise<boolean> {
  const outcomes = toolRunsOf(run.log.since(0))
    .slice(-calls.length)
    .map(({ name, outcome }) => tools.get(name)?.direct && outcome?.error === undefined && outcome);
  if (!outcomes.every(Boolean)) return false;
  const results = outcomes.map((outcome) => outcome && outcome.result);
  const bytes = results.reduce<number>((sum, result) => sum + (readReference(result)?.bytes ?? 0), 0);
  if (bytes > MAX_DIRECT_BYTES) return false;
  const texts: string[] = [];
  for (const result of results) texts.push(resultText(await resolveBlob(run.info, result)));
  emit({ type: "text", text: paragraphBreak(run.log.since(0)) + texts.join("\n\n") });
  return true;
}

/** A blank line if a tool result came after the last text, so that the texts of two steps do not run together. */
export function paragraphBreak(parts: Part[]): string {
  const last = parts.findLast(({ type }) => type === "text");
  const isAfterTool = last && parts.findLastIndex(({ type }) => type === "tool_result") > parts.lastIndexOf(last);
  return isAfterTool ? "\n\n" : "";
}

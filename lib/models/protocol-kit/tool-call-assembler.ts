import type { RawToolCall } from "@/lib/models/model-request";

export interface ToolDelta {
  index?: number;
  id?: string | null;
  function?: { name?: string | null; arguments?: unknown };
  extra_content?: { google?: { thought_signature?: string } };
}

/**
 * Joins streamed tool call deltas, which may lack an index, start at any index, repeat the name, or share one index
 * among several calls.
 */
export class ToolCallAssembler {
  readonly all: RawToolCall[] = [];
  private readonly byIndex = new Map<number, RawToolCall>();

  add({ index, id, function: piece, extra_content }: ToolDelta): void {
    let call = index === undefined ? this.all.at(-1) : this.byIndex.get(index);
    const beginsAnotherCall = id && call?.id && id !== call.id && piece?.name;
    if (!call || beginsAnotherCall) {
      call = { id: undefined, name: "", arguments: "" };
      this.all.push(call);
      if (index !== undefined) this.byIndex.set(index, call);
    }
    call.id ||= id ?? undefined;
    call.name ||= piece?.name ?? "";
    if (typeof piece?.arguments === "string") call.arguments += piece.arguments;
    else if (piece?.arguments) call.arguments = piece.arguments;
    const thoughtSignature = extra_content?.google?.thought_signature;
    if (thoughtSignature) call.providerData = { google: { thoughtSignature } };
  }
}

import type { FrameEvent, ProgramRequest } from "@/lib/base/programs/frame-messages";
import type { ProgramEnd } from "@/lib/base/programs/limits";
import { fetchFile, fetchScript, type Frame, openFrame } from "./frame";

export type ProgramLanguage = "javascript" | "python";

export interface ProgramRun {
  state: "loading" | "running" | "ended" | "stopped" | "tooSlow" | "unreachable";
  output: string;
  end?: ProgramEnd;
}

export const RUN_SECONDS = 30;
const START_MS = 60_000;

const FILES: Record<ProgramLanguage, string[]> = {
  javascript: ["quickjs.wasm"],
  python: ["pyodide.asm.wasm", "python_stdlib.zip"],
};

async function load(language: ProgramLanguage): Promise<{ script: string; files: ProgramRequest["files"] }> {
  const entryOf = async (name: string): Promise<[string, ArrayBuffer]> => [
    name,
    await (await fetchFile(name)).arrayBuffer(),
  ];
  const [script, entries] = await Promise.all([fetchScript(language), Promise.all(FILES[language].map(entryOf))]);
  return { script, files: Object.fromEntries(entries) };
}

/** Runs a program in a sandbox of its own. Returns a function that stops it. */
export function runProgram(language: ProgramLanguage, code: string, onChange: (run: ProgramRun) => void): () => void {
  let run: ProgramRun = { state: "loading", output: "" };
  let frame: Frame | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const isOver = (): boolean => run.state !== "loading" && run.state !== "running";

  function change(fields: Partial<ProgramRun>): void {
    if (isOver()) return;
    run = { ...run, ...fields };
    onChange(run);
    if (!isOver()) return;
    clearTimeout(timer);
    frame?.close();
  }
  function limitTo(ms: number, state: ProgramRun["state"]): void {
    clearTimeout(timer);
    timer = setTimeout(() => change({ state }), ms);
  }
  function onEvent(event: FrameEvent): void {
    if (event.type === "output") change({ output: run.output + String(event.text) });
    else if (event.type === "ended") change({ state: "ended", end: { ...event.end } });
    else if (event.type === "error") change({ state: "ended", end: { error: String(event.text) } });
    else if (event.type === "started" && run.state === "loading") {
      limitTo(RUN_SECONDS * 1000, "tooSlow");
      change({ state: "running" });
    }
  }

  onChange(run);
  load(language).then(
    ({ script, files }) => {
      if (isOver()) return;
      limitTo(START_MS, "unreachable");
      frame = openFrame({ script }, onEvent);
      frame.send({ code, files } satisfies ProgramRequest);
    },
    () => change({ state: "unreachable" }),
  );
  return () => change({ state: "stopped" });
}

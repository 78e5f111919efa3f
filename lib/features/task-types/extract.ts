import { type ExtractInput, extractInput } from "@/lib/features/extraction/extraction-input";
import { extractNow, prepareExtraction } from "@/lib/features/extraction/extractions";
import type { TaskType } from "@/lib/features/tasks/task-type";

export const extractTask: TaskType<ExtractInput> = {
  input: extractInput,
  check: async (...request) => ({ title: (await prepareExtraction(...request)).title }),
  async run({ owner, input, requestId, signal, report }) {
    const onProgress = (done: number, total: number): void => void report(done / total).catch(() => undefined);
    return { result: await extractNow(owner, input, requestId, { signal, onProgress }) };
  },
};

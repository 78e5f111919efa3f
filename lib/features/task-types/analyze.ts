import {
  analyze,
  type AnalyzeInput,
  analyzeInput,
  type Notes,
  prepareAnalysis,
} from "@/lib/features/extraction/analysis";
import type { TaskType } from "@/lib/features/tasks/task-type";

export const analyzeTask: TaskType<AnalyzeInput, Notes> = {
  input: analyzeInput,
  check: async (...request) => ({ title: (await prepareAnalysis(...request)).title }),
  run: async ({ owner, input, requestId, ...watcher }) => ({ result: await analyze(owner, input, requestId, watcher) }),
};

import { z } from "zod";
import { pascalCase } from "@/lib/base/text/pascal-case";
import { planTask } from "@/lib/features/plans/plan-task";
import type { TaskType } from "@/lib/features/tasks/task-type";
import { analyzeTask } from "./analyze";
import { extractTask } from "./extract";
import { generateTask } from "./generate";

const taskTypes = { generate: generateTask, extract: extractTask, analyze: analyzeTask, plan: planTask };

type TaskTypeName = keyof typeof taskTypes;
export const taskTypeNames = Object.keys(taskTypes) as [TaskTypeName, ...TaskTypeName[]];

export const typeOf = ({ type }: { type: string }): TaskType => taskTypes[type as TaskTypeName] as TaskType;

const option = (type: TaskTypeName) =>
  z.strictObject({ type: z.literal(type), input: typeOf({ type }).input }).meta({ id: `${pascalCase(type)}Task` });

export const taskInput = z
  .discriminatedUnion("type", taskTypeNames.map(option) as [ReturnType<typeof option>], {
    error: ({ code }) => (code === "invalid_union" ? `Give one of ${taskTypeNames.join(", ")}` : undefined),
  })
  .meta({ id: "TaskRequest" });

export type TaskInput = z.infer<typeof taskInput>;

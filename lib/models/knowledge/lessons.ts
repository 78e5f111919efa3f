import { slot } from "@/lib/base/process/slot";
import type { Model } from "@/lib/models/model";

type Subject = Pick<Model, "endpoint" | "name">;

// A server may be restarted with other settings, so a lesson is put to the test again after a while.
const KEEP_MS = 3_600_000;
const MAX_MODELS = 1000;
const MAX_LESSONS = 100;

const lessonsSlot = slot<Map<string, Map<string, number>>>("lessons from refusals");
const keyOf = ({ endpoint, name }: Subject): string => JSON.stringify([endpoint.baseUrl, name]);

/** Remembers something that a model's refusal has shown, such as "no-tools". Each instance keeps its own. */
export function learn(model: Subject, lesson: string): void {
  const models = lessonsSlot.find() ?? new Map<string, Map<string, number>>();
  if (models.size >= MAX_MODELS) models.clear();
  const lessons = models.get(keyOf(model)) ?? new Map<string, number>();
  if (lessons.size >= MAX_LESSONS) lessons.clear();
  lessonsSlot.set(models.set(keyOf(model), lessons.set(lesson, Date.now() + KEEP_MS)));
}

export function lessonsOf(model: Subject): string[] {
  const lessons = [...(lessonsSlot.find()?.get(keyOf(model)) ?? [])];
  return lessons.filter(([, until]) => until > Date.now()).map(([lesson]) => lesson);
}

export const forgetLessons = (): void => lessonsSlot.set(new Map());

"use server";

import { z } from "zod";
import { exampleInput, startInput } from "@/lib/features/extraction/extraction-input";
import {
  cancelExtraction,
  deleteExtraction,
  retryExtraction,
  startExtraction,
} from "@/lib/features/extraction/extractions";
import { inferSchema } from "@/lib/models/structured-output/infer-schema";
import { action } from "./action";

const id = z.string().max(100);

export const extract = action(startInput, startExtraction);
export const cancel = action(id, cancelExtraction);
export const retry = action(id, retryExtraction);
export const remove = action(id, deleteExtraction);
export const infer = action(exampleInput, async (_actor, { example }) => inferSchema(example));

import { drawVegaLite } from "@/lib/base/drawings/draw-vega-lite";
import type { DrawingRequest } from "@/lib/base/drawings/drawing";
import { onRequest } from "./tell";

onRequest(async (request: DrawingRequest) => ({ type: "drawn", svg: await drawVegaLite(request) }));

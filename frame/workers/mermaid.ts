import { drawMermaid } from "@/lib/base/drawings/draw-mermaid";
import type { DrawingRequest } from "@/lib/base/drawings/drawing";
import { onRequest } from "./tell";

onRequest(async (request: DrawingRequest) => ({ type: "drawn", svg: await drawMermaid(request) }));

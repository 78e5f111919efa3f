import { jsonrepair } from "jsonrepair";
import { expressionFunction, type Loader, logger, parse, toDate, View } from "vega";
import { expressionInterpreter } from "vega-interpreter";
import { compile, type Config, type TopLevelSpec } from "vega-lite";
import type { DrawingRequest, Theme } from "./drawing";

const MAX_GENERATED_ROWS = 100_000;
const NARROW = 450;
const HEIGHT = 320;

const PALETTES: Record<Theme, { text: string; muted: string; line: string; marks: [string, ...string[]] }> = {
  light: {
    text: "#21221f",
    muted: "#62625b",
    line: "#e0dcd2",
    marks: [
      "#1f7a69",
      "#d9822b",
      "#3f6fb5",
      "#b8405e",
      "#7d5bb5",
      "#8a9a2b",
      "#3aa3c2",
      "#96613d",
      "#c96fb0",
      "#77776f",
    ],
  },
  dark: {
    text: "#ebeae6",
    muted: "#a7a8a1",
    line: "#3b3e3b",
    marks: [
      "#72c9b5",
      "#f0a95e",
      "#86aeea",
      "#f08ba3",
      "#b99cf0",
      "#bfce62",
      "#6fd0ec",
      "#cf9d78",
      "#eaa2d6",
      "#a7a8a1",
    ],
  },
};

function configOf(theme: Theme, width: number): Config {
  const { text, muted, line, marks } = PALETTES[theme];
  const labels = { labelColor: muted, titleColor: text, labelFontSize: 12, titleFontSize: 12 };
  return {
    font: "Helvetica, Arial, sans-serif",
    view: { stroke: null },
    mark: { color: marks[0] },
    text: { color: text },
    rule: { color: muted },
    range: { category: marks },
    title: { color: text, subtitleColor: muted, fontSize: 14 },
    axis: { ...labels, gridColor: line, domainColor: muted, tickColor: muted },
    legend: { ...labels, labelLimit: 360, ...(width < NARROW && { orient: "bottom", direction: "vertical" }) },
    header: labels,
  };
}

function requireFew(start: number, stop: number, step = 1): void {
  if ((stop - start) / step > MAX_GENERATED_ROWS) throw new Error("A chart can generate at most 100,000 rows.");
}

const sequence = expressionFunction("sequence") as (...bounds: number[]) => number[];
expressionFunction("sequence", (start: number, stop?: number, step?: number) => {
  if (stop === undefined) requireFew(0, start);
  else requireFew(start, stop, step);
  return sequence(...[start, stop, step].filter((bound) => bound !== undefined));
});

const DAY_ALONE = /^\d{4}-\d\d(-\d\d)?$/;
let usesUtc = false;

/** Vega reads 2024-01-01 as UTC and shows it in the local zone, which in America is December. */
function toLocalDate(value: unknown): unknown {
  return toDate(!usesUtc && typeof value === "string" && DAY_ALONE.test(value) ? `${value}T00:00` : value);
}
expressionFunction("toDate", toLocalDate);

function checkData(name: string, value: unknown): unknown {
  if (name !== "data" || typeof value !== "object" || value === null) return value;
  const { url, sequence: bounds } = value as {
    url?: unknown;
    sequence?: { start: number; stop: number; step?: number };
  };
  if (url) throw new Error("A chart cannot load data from an address. Put the data in its values.");
  if (bounds) requireFew(bounds.start, bounds.stop, bounds.step);
  return value;
}

/** Takes the comments and trailing commas that models write, but not a text that was cut off. */
function readSpec(source: string): TopLevelSpec & Record<string, unknown> {
  try {
    return JSON.parse(source, checkData);
  } catch (error) {
    const isClosed = source.split("{").length === source.split("}").length;
    if (!(error instanceof SyntaxError) || !isClosed || !source.includes("{")) throw error;
    return JSON.parse(jsonrepair(source), checkData);
  }
}

function fitted(spec: TopLevelSpec & Record<string, unknown>, width: number): TopLevelSpec {
  const { row, column, facet } = (spec.encoding ?? {}) as Record<string, unknown>;
  const isOneView = (spec.mark ?? spec.layer) && !(row ?? column ?? facet);
  if (!isOneView || (spec.width !== undefined && spec.width !== "container")) return spec;
  const height = spec.height === undefined || spec.height === "container" ? HEIGHT : spec.height;
  return { ...spec, width, height, autosize: { type: "fit-x", contains: "padding" } } as TopLevelSpec;
}

const refuse = (): Promise<never> => Promise.reject(new Error("A chart cannot load anything."));
const loader: Loader = { load: refuse, sanitize: refuse, http: refuse, file: refuse };

export async function drawVegaLite({ source, theme, width }: DrawingRequest): Promise<string> {
  usesUtc = /"utc/.test(source);
  const errors: unknown[] = [];
  // Vega only logs an error that it meets while drawing.
  const log = Object.assign(logger(), { error: (error: unknown) => (errors.push(error), log) });
  const { spec } = compile(
    { ...fitted(readSpec(source), width), background: "transparent" },
    { config: configOf(theme, width), logger: logger() },
  );
  // Interpreted expressions cannot become code.
  const view = new View(parse(spec, undefined, { ast: true }), {
    renderer: "none",
    expr: expressionInterpreter,
    loader,
    logger: log,
  });
  const svg = await view.toSVG();
  view.finalize();
  if (errors.length > 0) throw errors[0];
  if (spec.data?.some((data) => Object.keys(data).length === 1 && data.name !== "" && !data.name.endsWith("_store")))
    throw new Error("The chart has no data. Put the data in its values.");
  return svg;
}

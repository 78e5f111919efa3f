import { useEffect, useState } from "react";
import { useTheme } from "@/components/kit/browser/use-media";
import { type Drawn, drawInFrame } from "@/components/kit/sandbox/draw-in-frame";
import { type DrawingKind, type Theme, asXml } from "@/lib/base/drawings/drawing";
import { readSvg, type SvgImage } from "./svg-image";

export type DrawingOutcome = SvgImage | Exclude<Drawn, { svg: string }>;

/** As --code in base.css. */
const GROUNDS: Record<Theme, string> = { light: "#f8f6f2", dark: "#151615" };
const WIDTHS = { least: 300, most: 700, margin: 70 };

/** A diagram's own fills are chosen for dark text. */
const OWN_FILL = /\bfill ?:|^[ \t]*(rect|box) rgb/m;

async function outcomeOf(kind: DrawingKind, source: string, wanted: Theme): Promise<DrawingOutcome> {
  const theme = kind === "mermaid" && OWN_FILL.test(source) ? "light" : wanted;
  if (kind === "svg") return readSvg(asXml(source));
  const width = Math.max(WIDTHS.least, Math.min(WIDTHS.most, innerWidth - WIDTHS.margin));
  const drawn = await drawInFrame({ kind, source, theme, width });
  return "svg" in drawn ? readSvg(drawn.svg, GROUNDS[theme]) : drawn;
}

/** Undefined until it is drawn. The last outcome stays while another source or theme is drawn. */
export function useDrawing(kind: DrawingKind, source: string): [DrawingOutcome | undefined, retry: () => void] {
  const theme = useTheme();
  const [outcome, setOutcome] = useState<DrawingOutcome>();
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    let isWanted = true;
    void outcomeOf(kind, source, theme)
      .catch((error: Error) => ({ error: error.message }))
      .then((drawn) => isWanted && setOutcome(drawn));
    return () => void (isWanted = false);
  }, [kind, source, theme, attempt]);
  function retry(): void {
    setOutcome(undefined);
    setAttempt(attempt + 1);
  }
  return [outcome, retry];
}

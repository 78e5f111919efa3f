"use client";

import { useTranslations } from "next-intl";
import { memo, type MouseEvent, type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { citations, type Link } from "@/lib/base/markdown/citations";
import { createParser, type MarkdownParser } from "@/lib/base/markdown/parser";
import { enhance, loadImage } from "./enhance";
import { MarkdownView } from "./markdown-view";
import "./markdown.css";

const LiveBlocks = memo(wordedPart(async () => (await import("@/components/kit/blocks/live-blocks")).LiveBlocks));

/** After an update slower than CHEAP_MS, as with one endless paragraph, the next waits this many times its duration. */
const REST_FACTOR = 3;
const CHEAP_MS = 5;

const SAMPLE = "# a\n\n**a** *a* [a](#) `a` $a$.\n\n1. a\n   - a\n\n```\na\n```\n\n|a|\n|-|\n|a|\n\n> a\n\n";
let isWarm = false;

/** Regular expressions are compiled on first use, so parse a sample while waiting for the model's first token. */
function warmUp(parser: MarkdownParser): void {
  isWarm = true;
  setTimeout(() =>
    new MarkdownView(document.createElement("div"), parser, () => undefined).update(SAMPLE + SAMPLE, true),
  );
}

/** Cached parsers, by the numbers of the sources that can be cited. */
const parsers: Record<string, MarkdownParser> = {};

interface Props {
  text: string;
  /** More text may follow, so half-written syntax at the end is closed or held back. */
  streaming: boolean;
  /** The numbers of the passages that the text may cite. They must not change. */
  sources?: number[];
  /** The pages that the text may cite. They must not change. */
  links?: Link[];
  /** Called with the source's number when the user clicks a citation. */
  onCite?(number: number): void;
}

const loadButtons = (): Promise<typeof import("./block-buttons") | undefined> =>
  import("./block-buttons").catch(() => undefined);

function onClick({ target }: MouseEvent, onCite: Props["onCite"]): void {
  const button = (target as Element).closest("button");
  if (!button) return;
  if (button.dataset.source) return onCite?.(Number(button.dataset.source));
  if (button.dataset.url) return loadImage(button);
  void loadButtons().then((buttons) => buttons?.pressBlockButton(button));
}

export function Markdown({ text, streaming, sources = [], links = [], onCite }: Props): ReactNode {
  const translate = useTranslations("markdown");
  const root = useRef<HTMLDivElement>(null);
  const view = useRef<MarkdownView>(null);
  const restUntil = useRef(0);
  const [blocks, setBlocks] = useState<HTMLElement[]>([]);
  const [firstSources] = useState(sources);
  const [firstLinks] = useState(links);

  // Ahead of any click, since a browser lets a page copy only just after one.
  useEffect(() => void loadButtons(), []);

  useLayoutEffect(() => {
    function update(): void {
      const start = performance.now();
      const labels = {
        copyCode: translate("copyCode"),
        copyTable: translate("copyTable"),
        saveTable: translate("saveTable"),
        loadImage: translate("loadImage"),
        taskDone: translate("taskDone"),
        taskOpen: translate("taskOpen"),
      };
      const key = firstSources.join();
      parsers[key] ??= createParser(labels, ...(key ? [citations(firstSources)] : []));
      const needsOwn = firstLinks.length > 0 && !view.current;
      const parser = needsOwn ? createParser(labels, citations(firstSources, firstLinks)) : parsers[key];
      if (!isWarm && streaming && !text) warmUp(parser);
      view.current ??= new MarkdownView(root.current as HTMLElement, parser, (element, open) =>
        enhance(element, open, (block) => setBlocks((known) => [...known, block])),
      );
      view.current.update(text, streaming);
      const cost = performance.now() - start;
      restUntil.current = cost > CHEAP_MS ? start + cost * (1 + REST_FACTOR) : 0;
    }
    const rest = restUntil.current - performance.now();
    if (!streaming || rest <= 0) return update();
    const timer = setTimeout(update, rest);
    return () => clearTimeout(timer);
  }, [text, streaming, firstSources, firstLinks, translate]);

  return (
    <>
      <div ref={root} className="markdown" onClick={(event) => onClick(event, onCite)} />
      {blocks.length > 0 && <LiveBlocks blocks={blocks} streaming={streaming} />}
    </>
  );
}

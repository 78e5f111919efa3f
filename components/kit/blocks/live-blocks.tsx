import { Code, PanelRight, Play } from "lucide-react";
import { useTranslations } from "next-intl";
import { memo, type ReactNode, use, useLayoutEffect, useState } from "react";
import { createPortal } from "react-dom";
import { lazyPart } from "@/components/kit/browser/lazy-part";
import { BlockHostContext } from "@/components/kit/state/block-host";
import { isWorthOpening, previewKindOf, programLanguageOf, usualName } from "@/lib/base/chat-documents/languages";
import { drawingKindOf } from "@/lib/base/drawings/drawing";
import { ProgramRunner } from "./program-runner";
import "./blocks.css";

const Drawing = lazyPart(async () => (await import("./drawing")).Drawing);
const PagePreview = lazyPart(async () => (await import("./page-preview")).PagePreview);

const languageOf = (block: HTMLElement): string => usualName(block.dataset.language ?? "");
const contentOf = (block: HTMLElement): string => block.querySelector("pre")?.textContent ?? "";
const hasPicture = (block: HTMLElement): boolean => previewKindOf(languageOf(block), contentOf(block)) !== undefined;

/** Adds to finished code blocks what can be done with them: a drawing, a preview, Run, or the way to the pane. */
export function LiveBlocks({ blocks, streaming }: { blocks: HTMLElement[]; streaming: boolean }): ReactNode {
  // To keep a streaming reply light, plain code gets its buttons when the reply has ended.
  return blocks.map((block, index) => (!streaming || hasPicture(block)) && <LiveBlock key={index} block={block} />);
}

const LiveBlock = memo(function LiveBlock({ block }: { block: HTMLElement }): ReactNode {
  const translate = useTranslations("blocks");
  const host = use(BlockHostContext);
  const [isExpanded, setExpanded] = useState(false);
  const [isDrawn, setDrawn] = useState(false);
  useLayoutEffect(() => {
    block.querySelector("pre")?.toggleAttribute("hidden", isDrawn && !isExpanded);
  }, [block, isDrawn, isExpanded]);
  const language = languageOf(block);
  const content = contentOf(block);
  const drawing = drawingKindOf(language, content);
  const preview = previewKindOf(language, content);
  const program = programLanguageOf(language, content);
  const isRunning = preview === "page" || preview === "component";
  const open = (): void => host?.open({ language, content, messageId: block.closest("article")?.dataset.id });
  const toggle = { "aria-expanded": isExpanded, onClick: () => setExpanded(!isExpanded) };

  const openButton = host && isWorthOpening(language, content) && (
    <button type="button" title={translate("openHint")} onClick={open}>
      {isRunning ? <Play /> : <PanelRight />}
      {translate(isRunning ? "preview" : "open")}
    </button>
  );

  function body(): ReactNode {
    if (drawing)
      return (
        <Drawing kind={drawing} source={content} onShown={setDrawn}>
          <button type="button" {...toggle}>
            <Code />
            {translate("source")}
          </button>
          {openButton}
        </Drawing>
      );
    if (program)
      return (
        <ProgramRunner language={program} code={content}>
          {openButton}
        </ProgramRunner>
      );
    if (host || !isRunning) return openButton && <div className="block-actions">{openButton}</div>;
    return (
      <>
        <div className="block-actions">
          <button type="button" {...toggle}>
            <Play />
            {translate("preview")}
          </button>
        </div>
        {isExpanded && <PagePreview kind={preview} source={content} title={translate("preview")} />}
      </>
    );
  }

  const shown = body();
  const holder = <div className="live-block">{shown}</div>;
  return shown ? createPortal(holder, block) : null;
});

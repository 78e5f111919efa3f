import { type ReactNode, useEffect, useRef } from "react";
import { Drawing } from "@/components/kit/blocks/drawing";
import { PagePreview } from "@/components/kit/blocks/page-preview";
import { Markdown } from "@/components/kit/markdown/markdown";
import type { PreviewKind } from "@/lib/base/chat-documents/languages";
import { drawingKindOf } from "@/lib/base/drawings/drawing";

interface Props {
  kind: PreviewKind;
  name: string;
  language: string;
  content: string;
  onSelect(text: string): void;
}

export function DocumentPreview({ kind, name, language, content, onSelect }: Props): ReactNode {
  const text = useRef<HTMLDivElement>(null);
  useEffect(() => {
    function onChange(): void {
      const selection = getSelection();
      if (selection && text.current?.contains(selection.anchorNode)) onSelect(selection.toString());
    }
    document.addEventListener("selectionchange", onChange);
    return () => document.removeEventListener("selectionchange", onChange);
  }, [onSelect]);

  if (kind === "page" || kind === "component") return <PagePreview kind={kind} source={content} title={name} />;
  const drawing = drawingKindOf(language, content);
  return (
    <div className="document-text" role="group" aria-label={name} tabIndex={0}>
      {drawing ? (
        <Drawing kind={drawing} source={content} />
      ) : (
        <div ref={text}>
          <Markdown text={content} streaming={false} />
        </div>
      )}
    </div>
  );
}

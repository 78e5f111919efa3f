import { memo, type ReactNode } from "react";
import { Markdown } from "@/components/kit/markdown/markdown";
import { splitTyped } from "./split-typed";

const CODE_SPAN = /(?<!`)`([^`\n]{1,500})`(?!`)/;

const withCodeSpans = (text: string): ReactNode[] =>
  text.split(CODE_SPAN).map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece));

function blocksOf(typed: string, isQuoted: boolean): ReactNode[] {
  return splitTyped(typed, isQuoted).map(({ kind, text }, index) => {
    if (kind === "code") return <Markdown key={index} text={text} streaming={false} />;
    if (kind === "quote") return <blockquote key={index}>{blocksOf(text, true)}</blockquote>;
    return (
      <div key={index} className="plain-text">
        {withCodeSpans(text)}
      </div>
    );
  });
}

/** What a user typed. Code is shown as code and a quotation as one, and every other character as it is. */
export const TypedText = memo(function TypedText({ text }: { text: string }): ReactNode {
  return blocksOf(text, false);
});

import { memo, type ReactNode } from "react";
import { Markdown } from "@/components/kit/markdown/markdown";
import { splitTyped } from "./split-typed";

const CODE_SPAN = /(?<!`)`([^`\n]{1,500})`(?!`)/;

const withCodeSpans = (text: string): ReactNode[] =>
  text.split(CODE_SPAN).map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece));

/** What a user typed. Code is shown as code and a quotation as one, and every other character as it is. */
export const TypedText = memo(function TypedText({ text }: { text: string }): ReactNode {
  return splitTyped(text).map(({ kind, text }, index) => {
    if (kind === "code") return <Markdown key={index} text={text} streaming={false} />;
    const Block = kind === "quote" ? "blockquote" : "div";
    return (
      <Block key={index} className="plain-text">
        {withCodeSpans(text)}
      </Block>
    );
  });
});

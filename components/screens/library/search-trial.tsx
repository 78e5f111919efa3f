import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { useScoreText } from "@/components/widgets/collections/score-text";
import type { Warning } from "@/lib/base/message/outcome";
import type { Hit } from "@/lib/content/passage-search/search-files";

/** Shows the passages that a question would be sent, with no model. */
export function SearchTrial({ path }: { path: string }): ReactNode {
  const translate = useTranslations("collections");
  const scoreText = useScoreText();
  const [question, setQuestion] = useState("");
  const [found, setFound] = useState<{ items: Hit[]; warnings: Warning[] }>();

  async function search(): ReturnType<typeof callApi> {
    const result = await callApi<NonNullable<typeof found>>(
      `${path}/search?q=${encodeURIComponent(question.toWellFormed())}`,
    );
    setFound(result.value);
    return result;
  }

  return (
    <>
      <Form onSubmit={search} onDone={() => undefined} label={translate("search")}>
        <TextField label={translate("question")} required maxLength={500} value={question} onChange={setQuestion} />
      </Form>
      {found?.warnings.map(({ code, message }) => (
        <Notice key={code} kind="info">
          {message}
        </Notice>
      ))}
      {found?.items.length === 0 && <Notice kind="info">{translate("nothing")}</Notice>}
      {found?.items.map((hit, index) => (
        <div key={index}>
          <p className="hint">{scoreText({ ...hit, number: index + 1 })}</p>
          <blockquote className="shown-text passage" tabIndex={0}>
            {hit.text.trim()}
          </blockquote>
        </div>
      ))}
    </>
  );
}

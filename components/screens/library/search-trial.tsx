import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import type { Answer } from "@/components/kit/api/routes";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { useScoreText } from "@/components/widgets/collections/score-text";

/**
 * Tries a search of a collection: shows the passages that a model would be given for a question, without calling one.
 */
export function SearchTrial({ id }: { id: string }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("collections");
  const scoreText = useScoreText();
  const [question, setQuestion] = useState("");
  const [found, setFound] = useState<Answer<"GET /v1/collections/{id}/search">>();

  async function search(): Promise<Result<unknown>> {
    const result = await callApi("GET /v1/collections/{id}/search", {
      params: { id },
      query: { q: question.toWellFormed() },
    });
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
          {serverText(message)}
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

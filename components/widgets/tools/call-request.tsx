import { ChevronRight } from "lucide-react";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { inWords } from "@/components/kit/browser/in-words";
import type { ToolCall } from "@/lib/base/message/parts";
import { revealed, useCallWords } from "./call-words";
import { Json } from "./outcome-view";
import "./tools.css";

function Value({ value }: { value: unknown }): ReactNode {
  const translate = useTranslations("call");
  if (typeof value === "boolean") return translate(value ? "yes" : "no");
  if (typeof value !== "object") return revealed(String(value));
  if (value === null || Object.keys(value).length === 0) return "–";
  if (!Array.isArray(value)) return <ArgumentList values={value} />;
  return (
    <ol>
      {value.map((item: unknown, index) => (
        <li key={index}>
          <Value value={item} />
        </li>
      ))}
    </ol>
  );
}

function ArgumentList({ values }: { values: object }): ReactNode {
  return (
    <dl className="argument-list">
      {Object.entries(values).map(([name, value]) => (
        <div key={name}>
          <dt>{revealed(inWords(name))}</dt>
          <dd dir="auto">
            <Value value={value} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** What an approval shows below its question: every argument that the question leaves out, and then the call as JSON. */
export function CallRequest({ call }: { call: Omit<ToolCall, "id"> }): ReactNode {
  const translate = useTranslations("call");
  const { rest } = useCallWords(call);
  return (
    <>
      {Object.keys(rest).length > 0 && <ArgumentList values={rest} />}
      <details className="call-details">
        <summary className="hint">
          {translate("details")}
          <ChevronRight />
        </summary>
        <Json label={translate("sentTo", { name: call.name })} value={call.arguments} whole />
      </details>
    </>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { inWords } from "@/components/kit/browser/in-words";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Filled } from "@/components/widgets/templates/template-fill";
import type { McpPrompt } from "@/lib/base/domain/tool";
import type { Failure } from "@/lib/base/message/outcome";
import { SignInButton } from "./sign-in-button";

interface Props extends Closable {
  server: string;
  prompt: McpPrompt;
  onFilled(filled: Filled): void;
}

/** Asks for the arguments of a server's prompt, and waits for its text. With no arguments it only waits. */
export default function PromptDialog({ server, prompt, onFilled, onClose }: Props): ReactNode {
  const translate = useTranslations();
  const failureText = useFailureText();
  const [values, setValues] = useState<Record<string, string>>({});
  const [request, setRequest] = useState(prompt.arguments.length === 0 ? values : undefined);
  const [failure, setFailure] = useState<Failure>();

  const fill = useEffectEvent(async (given: Record<string, string>, signal: AbortSignal) => {
    const body = { name: prompt.name, arguments: given };
    const answer = await callApi("POST /v1/mcp-connections/{name}/prompt", { params: { name: server }, body, signal });
    if (signal.aborted) return;
    setRequest(undefined);
    setFailure(answer.failure);
    if (!answer.value) return;
    onFilled(answer.value);
    onClose();
  });

  useEffect(() => {
    const closing = new AbortController();
    if (request) void fill(request, closing.signal);
    return () => closing.abort();
  }, [request]);

  async function submit(): Promise<object> {
    setFailure(undefined);
    setRequest(Object.fromEntries(Object.entries(values).filter(([, value]) => value !== "")));
    return {};
  }

  return (
    <Dialog title={prompt.title} onClose={onClose}>
      <Form
        label={request ? translate("connections.asking", { server }) : translate("connections.insert")}
        buttons={<SignInButton failure={failure} />}
        onSubmit={submit}
        onDone={() => undefined}
      >
        {prompt.description && (
          <p className="hint" dir="auto">
            {prompt.description}
          </p>
        )}
        {prompt.arguments.map(({ name, description, required }) => (
          <AreaField
            key={name}
            className="input line"
            label={required ? inWords(name) : translate("tools.optional", { title: inWords(name) })}
            hint={description}
            required={required}
            value={Object.hasOwn(values, name) ? values[name] : ""}
            onChange={(value) => setValues({ ...values, [name]: value })}
          />
        ))}
        {failure && <Notice kind="error">{failureText(failure)}</Notice>}
      </Form>
    </Dialog>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import type { Result } from "@/app/actions/action";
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

  const onAnswer = useEffectEvent((answer: Result<Filled>) => {
    setRequest(undefined);
    setFailure(answer.failure);
    if (!answer.value) return;
    onFilled(answer.value);
    onClose();
  });

  useEffect(() => {
    if (!request) return;
    const closing = new AbortController();
    const { signal } = closing;
    const input = { params: { name: server }, body: { name: prompt.name, arguments: request }, signal };
    void callApi("POST /v1/mcp-connections/{name}/prompt", input).then((answer) => signal.aborted || onAnswer(answer));
    return () => closing.abort();
  }, [request, server, prompt]);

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

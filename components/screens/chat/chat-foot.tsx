import { useTranslations } from "next-intl";
import type { ComponentProps, ReactNode } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Notice } from "@/components/kit/controls/notice";
import type { Failure } from "@/lib/base/message/outcome";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";
import { Composer } from "./composer/composer";

export function ChatFoot({
  failure,
  queue,
  children,
  ...composer
}: { failure: Failure | undefined; queue?: ReactNode; children?: ReactNode } & ComponentProps<
  typeof Composer
>): ReactNode {
  const translate = useTranslations("chat");
  const failureText = useFailureText();
  const { model } = composer.steering;
  const isResolved = model && failure?.details?.cause === "no-model";
  return (
    <div className="chat-foot">
      {failure && !isResolved && <Notice kind="error">{failureText(failure)}</Notice>}
      {queue}
      <Composer {...composer} />
      {model === DEMO_MODEL && <p className="hint">{translate("demoNote")}</p>}
      {children}
    </div>
  );
}

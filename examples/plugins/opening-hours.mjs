// An advisor for PARLOR_PLUGINS. Switch it on in Settings, or name it in a request's "advisors".

/** @type {import("parlor/plugin").Advisor<{hours?: string}>[]} */
export const advisors = [
  {
    name: "opening-hours",
    description: "Tells the model the shop's hours, and answers /hours by itself.",
    before(prompt, { params: { hours = "Monday to Friday, 9:00 to 17:00" }, report }) {
      const question = prompt.messages
        .findLast(({ role }) => role === "user")
        ?.parts.find(({ type }) => type === "text");
      if (question?.type === "text" && question.text.trim() === "/hours") return { answer: `We are open ${hours}.` };
      report({ hours });
      return { ...prompt, system: [...prompt.system, `The shop is open ${hours}.`] };
    },
  },
];

"""Uses OpenAI's package as its own documentation does, and prints a line for each result."""

import openai
from pydantic import BaseModel

client = openai.OpenAI()
MODEL = "openai/alpha"


class Invoice(BaseModel):
    customer: str
    total: int
    items: list[str]


class Weather(BaseModel):
    city: str


def asking(text):
    return [{"role": "user", "content": text}]


completion = client.chat.completions.create(model=MODEL, messages=asking("Hello"))
print(completion.choices[0].message.content)
print(completion.usage.total_tokens)

chunks = client.chat.completions.create(model=MODEL, messages=asking("Count"), stream=True)
print("".join(chunk.choices[0].delta.content or "" for chunk in chunks))

tools = [openai.pydantic_function_tool(Weather, name="weather")]


def call_whole(messages):
    return client.chat.completions.parse(model=MODEL, messages=messages, tools=tools).choices[0].message


def call_streaming(messages):
    with client.chat.completions.stream(model=MODEL, messages=messages, tools=tools) as stream:
        return stream.get_final_completion().choices[0].message


for question, call in [("Oslo?", call_whole), ("Bergen?", call_streaming)]:
    message = call(asking(question))
    asked = message.tool_calls[0]
    result = {"role": "tool", "tool_call_id": asked.id, "content": f"Rain in {asked.function.parsed_arguments.city}"}
    print(call([*asking(question), message, result]).content)

parsed = client.chat.completions.parse(model=MODEL, messages=asking("Read the invoice"), response_format=Invoice)
print(parsed.choices[0].message.parsed)
print(client.embeddings.create(model="openai/embed", input="Hello").data[0].embedding)
print(MODEL in [model.id for model in client.models.list()])

try:
    client.chat.completions.create(model="nobody/nothing", messages=asking("Hello"))
except openai.NotFoundError as error:
    print(error.code)

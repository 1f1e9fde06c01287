LINE = "let total_2 = (price * 1250 + tax) / 100; if total_2 < limit then ok else 404; "
KEYWORDS = {"if", "then", "else", "let"}


def main(text: str) -> None:
    position = names = keywords = numbers = symbols = 0
    while position < len(text):
        char = text[position]
        if char.isspace():
            position += 1
        elif char.isdigit():
            number = 0
            while text[position].isdigit():
                number = number * 10 + int(text[position])
                position += 1
            numbers += number
        elif char.isalpha():
            name = ""
            while (char := text[position]).isalnum() or char == "_":
                name += char
                position += 1
            if name in KEYWORDS:
                keywords += 1
            else:
                names += len(name)
        else:
            symbols += char in "+-*/=<()"
            position += 1
    print(names, keywords, numbers, symbols, sep="\n")


main(LINE * int(input()))

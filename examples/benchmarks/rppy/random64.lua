local seed, total = 1ULL, 0
for _ = 1, io.read("*n") do
  seed = seed * 6364136223846793005ULL + 1442695040888963407ULL
  total = total + tonumber(bit.rshift(seed, 33)) % 100
end
print(string.format("%d", total))

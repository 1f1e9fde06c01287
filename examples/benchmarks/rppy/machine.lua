local x, y = 1, 0
local function gather() y = (x + y) % 1000003 end
local function mix() x = (x * 31 + y) % 65521 end
local function flip() x, y = y, x end
local function bump() x = x + 1 end
local function halve() y = math.floor(y / 2) end
local program = {gather, mix, bump, flip, mix, halve, gather}
for _ = 1, io.read("*n") do
  for i = 1, #program do program[i]() end
end
print(string.format("%d\n%d", x, y))

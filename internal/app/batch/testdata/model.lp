min
 - x - 3 y
st
 x + y <= 2
bounds
 x <= 1
 y <= 1
end

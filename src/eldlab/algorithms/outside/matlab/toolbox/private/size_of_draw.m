function shape = size_of_draw(sizes, parameters)
% The arguments for rand: the sizes that were asked for, or else that of the parameters.
if isempty(sizes)
    shape = {size(parameters)};
else
    shape = sizes;
end
end

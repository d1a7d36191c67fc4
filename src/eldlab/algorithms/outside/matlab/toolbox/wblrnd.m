function r = wblrnd(scale, k, varargin)
% Weibull random numbers with shape k.
shape = size_of_draw(varargin, scale + k);
r = scale .* (-log(rand(shape{:}))) .^ (1 ./ k);
end

function p = normpdf(x, mu, sigma)
% The normal distribution's density.
if nargin < 2, mu = 0; end
if nargin < 3, sigma = 1; end
z = (x - mu) ./ sigma;
p = exp(-z .^ 2 / 2) ./ (sqrt(2 * pi) * sigma);
end
